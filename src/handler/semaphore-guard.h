/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Older libcameras' Semaphore::release() notifies after it has unlocked. By then the waiter of a
 * blocking call may have destroyed the semaphore, and a busy host hangs on what took its place.
 * For those versions the preloaded library lets no acquire() return while a release() is under way.
 */
#pragma once

/* Look up libcamera's own two methods. Again whenever it may have been loaded anew. */
void semaphore_find_originals(void);
