/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "jpeg/exif.h"

#include <libexif/exif-data.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>

#include "base/util.h"

#define ORDER EXIF_BYTE_ORDER_INTEL
#define MAX_TEXT_BYTES 255

/* Where tags are being added. Failure is remembered, and looked at once. */
struct tags {
	ExifContent *directory;
	bool failed;
};

static void add(struct tags *tags, ExifTag tag, ExifFormat format, const void *data, size_t size)
{
	ExifEntry *entry = exif_entry_new();

	if (!entry) {
		tags->failed = true;
		return;
	}

	entry->tag = tag;
	entry->format = format;
	entry->components = size / exif_format_get_size(format);
	entry->size = size;
	entry->data = malloc(size);
	if (entry->data) {
		memcpy(entry->data, data, size);
		exif_content_add_entry(tags->directory, entry);
	}

	tags->failed |= !exif_content_get_entry(tags->directory, tag);
	exif_entry_unref(entry);
}

static void add_short(struct tags *tags, ExifTag tag, ExifShort value)
{
	uint8_t data[2];

	exif_set_short(data, ORDER, value);
	add(tags, tag, EXIF_FORMAT_SHORT, data, sizeof(data));
}

/* Either kind of rational: the signed one is in two's complement. */
static void add_fraction(struct tags *tags, ExifTag tag, ExifFormat format, int64_t numerator,
			 uint32_t denominator)
{
	uint8_t data[8];

	exif_set_rational(data, ORDER, (ExifRational){ (ExifLong)numerator, denominator });
	add(tags, tag, format, data, sizeof(data));
}

/* In millionths, or as finely as fits. Infinity gets the largest numerator, as EXIF wants. */
static void add_positive(struct tags *tags, ExifTag tag, double value)
{
	uint32_t denominator = 1000000;

	if (!(value > 0))
		return;

	while (denominator > 1 && value * denominator > UINT32_MAX)
		denominator /= 10;
	add_fraction(tags, tag, EXIF_FORMAT_RATIONAL,
		     llround(CLAMP(value * denominator, 1, UINT32_MAX)), denominator);
}

static void add_text(struct tags *tags, ExifTag tag, const char *text)
{
	char kept[MAX_TEXT_BYTES + 1];
	size_t length = text ? strnlen(text, MAX_TEXT_BYTES) : 0;

	/* Never cut within a UTF-8 character. */
	while (length && (text[length] & 0xc0) == 0x80)
		length--;
	if (!length)
		return;

	memcpy(kept, text, length);
	kept[length] = '\0';
	add(tags, tag, EXIF_FORMAT_ASCII, kept, length + 1);
}

/* What the directories of the picture and of the thumbnail both have. */
static void add_layout(struct tags *tags, const struct jpeg_exif *exif)
{
	bool known = exif->orientation >= 1 && exif->orientation <= 8;

	add_short(tags, EXIF_TAG_ORIENTATION, known ? exif->orientation : 1);
	/* Required: 72 to the inch stands for unknown. */
	add_fraction(tags, EXIF_TAG_X_RESOLUTION, EXIF_FORMAT_RATIONAL, 72, 1);
	add_fraction(tags, EXIF_TAG_Y_RESOLUTION, EXIF_FORMAT_RATIONAL, 72, 1);
	add_short(tags, EXIF_TAG_RESOLUTION_UNIT, 2);
}

static void add_format(struct tags *tags, struct simcam_size size)
{
	enum {
		SRGB = 1
	};

	add(tags, EXIF_TAG_EXIF_VERSION, EXIF_FORMAT_UNDEFINED, "0232", 4);
	add(tags, EXIF_TAG_FLASH_PIX_VERSION, EXIF_FORMAT_UNDEFINED, "0100", 4);
	/* Y, Cb, Cr. */
	add(tags, EXIF_TAG_COMPONENTS_CONFIGURATION, EXIF_FORMAT_UNDEFINED, "\1\2\3\0", 4);
	add_short(tags, EXIF_TAG_COLOR_SPACE, SRGB);
	add_short(tags, EXIF_TAG_PIXEL_X_DIMENSION, size.width);
	add_short(tags, EXIF_TAG_PIXEL_Y_DIMENSION, size.height);
}

static ExifShort flash_bits(enum jpeg_flash flash)
{
	enum {
		FIRED = 1,
		FORCED = 1 << 3,
		SUPPRESSED = 2 << 3,
		AUTO = 3 << 3,
		ABSENT = 1 << 5
	};

	switch (flash) {
	case JPEG_FLASH_OFF:
		return SUPPRESSED;
	case JPEG_FLASH_FIRED:
		return FORCED | FIRED;
	case JPEG_FLASH_AUTO_UNFIRED:
		return AUTO;
	case JPEG_FLASH_AUTO_FIRED:
		return AUTO | FIRED;
	default:
		return ABSENT;
	}
}

static void add_settings(struct tags *tags, const struct jpeg_exif *exif)
{
	add_positive(tags, EXIF_TAG_EXPOSURE_TIME, exif->exposure_us / 1e6);
	add_positive(tags, EXIF_TAG_FNUMBER, exif->f_number);
	add_positive(tags, EXIF_TAG_FOCAL_LENGTH, exif->focal_length_mm);
	add_positive(tags, EXIF_TAG_SUBJECT_DISTANCE, exif->subject_distance_m);
	add_positive(tags, EXIF_TAG_DIGITAL_ZOOM_RATIO, exif->digital_zoom);
	if (exif->iso > 0)
		add_short(tags, EXIF_TAG_ISO_SPEED_RATINGS,
			  lround(CLAMP(exif->iso, 1, UINT16_MAX)));
	/* Thirds, sixths and thousandths of a stop are all exact in these steps. */
	if (fabs(exif->exposure_bias_ev) < 100)
		add_fraction(tags, EXIF_TAG_EXPOSURE_BIAS_VALUE, EXIF_FORMAT_SRATIONAL,
			     lround(exif->exposure_bias_ev * 3000), 3000);

	add_short(tags, EXIF_TAG_EXPOSURE_MODE, exif->exposure_mode);
	add_short(tags, EXIF_TAG_WHITE_BALANCE, exif->white_balance);
	add_short(tags, EXIF_TAG_METERING_MODE, exif->metering);
	add_short(tags, EXIF_TAG_FLASH, flash_bits(exif->flash));
	add_short(tags, EXIF_TAG_SCENE_CAPTURE_TYPE, exif->scene);
}

/* The times of taking, digitising and writing, which are one to a camera. */
static void add_times(struct tags *tags, ExifData *data, const struct jpeg_exif *exif)
{
	static const struct {
		ExifIfd date_directory;
		ExifTag date, fraction, offset;
	} times[] = {
		{ EXIF_IFD_0, EXIF_TAG_DATE_TIME, EXIF_TAG_SUB_SEC_TIME, EXIF_TAG_OFFSET_TIME },
		{ EXIF_IFD_EXIF, EXIF_TAG_DATE_TIME_ORIGINAL, EXIF_TAG_SUB_SEC_TIME_ORIGINAL,
		  EXIF_TAG_OFFSET_TIME_ORIGINAL },
		{ EXIF_IFD_EXIF, EXIF_TAG_DATE_TIME_DIGITIZED, EXIF_TAG_SUB_SEC_TIME_DIGITIZED,
		  EXIF_TAG_OFFSET_TIME_DIGITIZED },
	};
	long minutes = exif->utc_offset_s / 60;
	time_t local_s = exif->time.tv_sec + minutes * 60;
	char date[sizeof("2000:01:01 00:00:00")], fraction[32], offset[48];
	struct tm local;

	if ((!exif->time.tv_sec && !exif->time.tv_nsec) || !gmtime_r(&local_s, &local) ||
	    strftime(date, sizeof(date), "%Y:%m:%d %H:%M:%S", &local) != sizeof(date) - 1)
		return;

	snprintf(fraction, sizeof(fraction), "%06ld", (long)exif->time.tv_nsec / 1000);
	snprintf(offset, sizeof(offset), "%c%02ld:%02ld", minutes < 0 ? '-' : '+',
		 labs(minutes) / 60, labs(minutes) % 60);
	for (size_t i = 0; i < ARRAY_SIZE(times); i++) {
		tags->directory = data->ifd[times[i].date_directory];
		add_text(tags, times[i].date, date);
		tags->directory = data->ifd[EXIF_IFD_EXIF];
		add_text(tags, times[i].fraction, fraction);
		add_text(tags, times[i].offset, offset);
	}
}

static void add_all(struct tags *tags, ExifData *data, const struct jpeg_exif *exif,
		    struct simcam_size size)
{
	enum {
		CHROMA_CENTRED = 1,
		COMPRESSION_JPEG = 6
	};

	tags->directory = data->ifd[EXIF_IFD_0];
	add_text(tags, EXIF_TAG_MAKE, exif->make);
	add_text(tags, EXIF_TAG_MODEL, exif->model);
	add_text(tags, EXIF_TAG_SOFTWARE, exif->software);
	add_short(tags, EXIF_TAG_YCBCR_POSITIONING, CHROMA_CENTRED);
	add_layout(tags, exif);

	tags->directory = data->ifd[EXIF_IFD_1];
	add_short(tags, EXIF_TAG_COMPRESSION, COMPRESSION_JPEG);
	add_layout(tags, exif);

	tags->directory = data->ifd[EXIF_IFD_EXIF];
	add_format(tags, size);
	add_settings(tags, exif);
	add_times(tags, data, exif);
}

/* Only through its log does libexif tell that it ran out of memory and saved a part. */
static void on_log(ExifLog *log, ExifLogCode code, const char *domain, const char *format,
		   va_list args, void *context)
{
	struct tags *tags = context;

	(void)log;
	(void)domain;
	(void)format;
	(void)args;
	tags->failed |= code == EXIF_LOG_CODE_NO_MEMORY;
}

uint8_t *exif_block(const struct jpeg_exif *exif, struct simcam_size size, uint8_t *thumbnail,
		    size_t thumbnail_bytes, unsigned int *bytes)
{
	ExifData *data = exif_data_new();
	ExifLog *log = exif_log_new();
	struct tags tags = { 0 };
	uint8_t *block = NULL;

	if (data && log) {
		exif_log_set_func(log, on_log, &tags);
		exif_data_log(data, log);
		exif_data_set_byte_order(data, ORDER);
		add_all(&tags, data, exif, size);

		/* Lent, not given: libexif would free it. */
		data->data = thumbnail;
		data->size = thumbnail_bytes;
		exif_data_save_data(data, &block, bytes);
		data->data = NULL;
	}

	exif_data_unref(data);
	exif_log_unref(log);
	if (!tags.failed)
		return block;

	free(block);
	return NULL;
}
