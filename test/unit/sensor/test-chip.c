/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The register file, the driver and the sensor's timing. */
#include "base/util.h"

#include "bench.h"
#include "unit.h"

/* Rows of 10 us, frames of 10 ms, and a gain of code / 16. */
#define SENSOR                                                                                     \
	"lens: {focal_length_mm: 4, focus_dioptres: [0, 10.23], travel_ms: 0}\n"                   \
	"sensor:\n  size: [640, 480]\n  modes: [{max_fps: 100, frame_lines: 1000}]\n"              \
	"  delays: {exposure: 3, gain: 1, frame_length: 4, test_pattern: 2, lens: 2, flash: 3}\n"

static const struct driver_settings first = {
	.settings = { .exposure_ns = 1000000, .analogue_gain = 1 },
};

static struct bench bench;

static double exposure_lines(const struct sensor_frame *frame)
{
	return sensor_exposure_ns(frame) / 1e4;
}

static void each_register_waits_for_its_own_delay(void **state)
{
	static const uint32_t writes[][2] = {
		{ REG_EXPOSURE, 200 },	 { REG_GAIN, 48 },  { REG_FRAME_LENGTH, 1500 },
		{ REG_TEST_PATTERN, 2 }, { REG_LENS, 500 }, { REG_FLASH, SENSOR_FLASH_TORCH },
	};

	(void)state;
	bench_start(&bench, SENSOR, &first);
	bench_frame(&bench);
	for (size_t i = 0; i < ARRAY_SIZE(writes); i++)
		chip_write(&bench.chip, 0, writes[i][0], writes[i][1]);

	for (int n = 1; n < 7; n++) {
		const struct sensor_frame *frame = bench_frame(&bench);

		assert_near(frame->gain, 3, 0);
		assert_int_equal(frame->test_pattern, n >= 2 ? TEST_PATTERN_BARS : 0);
		assert_near(frame->lens.drive_dioptres, n >= 2 ? 5 : 0, 1e-9);
		assert_near(exposure_lines(frame), n >= 3 ? 200 : 100, 0);
		assert_int_equal(frame->flash, n >= 3 ? SENSOR_FLASH_TORCH : SENSOR_FLASH_OFF);
		assert_int_equal(sensor_duration_ns(frame), n >= 4 ? 15000000 : 10000000);
	}
}

static void a_held_group_lands_together_after_its_release(void **state)
{
	(void)state;
	bench_start(&bench, SENSOR, &first);

	for (int n = 0; n < 10; n++) {
		const struct sensor_frame *frame = bench_frame(&bench);

		assert_near(frame->gain, n >= 7 ? 2 : 1, 0);
		assert_near(exposure_lines(frame), n >= 7 ? 300 : 100, 0);

		if (n == 0 || n == 4)
			chip_write(&bench.chip, n, REG_GROUP_HOLD, n == 0);
		if (n == 0)
			chip_write(&bench.chip, n, REG_GAIN, 32);
		if (n == 1 || n == 2)
			chip_write(&bench.chip, n, REG_EXPOSURE, 100 + 100 * n);
	}
}

static void writes_in_flight_keep_their_order(void **state)
{
	(void)state;
	bench_start(&bench, SENSOR, &first);

	for (int n = 0; n < 50; n++) {
		assert_near(exposure_lines(bench_frame(&bench)), n < 3 ? 100 : 200 + n - 3, 0);

		/* Of many writes during one frame, the last counts. */
		for (int stale = 0; stale < 500; stale++)
			chip_write(&bench.chip, n, REG_EXPOSURE, stale);
		chip_write(&bench.chip, n, REG_EXPOSURE, 200 + n);
	}
}

static void stopping_drops_what_is_in_flight(void **state)
{
	(void)state;
	bench_start(&bench, SENSOR, &first);
	bench_frame(&bench);
	chip_write(&bench.chip, 0, REG_EXPOSURE, 200);
	driver_stream(&bench.chip, false);
	driver_stream(&bench.chip, true);

	for (int n = 0; n < 6; n++) {
		assert_near(exposure_lines(bench_frame(&bench)), 100, 0);
		assert_int_equal(bench.frame.sequence, n);
	}
}

static void the_chip_cuts_an_exposure_to_its_frame(void **state)
{
	(void)state;
	bench_start(&bench, SENSOR, &first);
	chip_write(&bench.chip, -3, REG_EXPOSURE, 5000);
	assert_near(exposure_lines(bench_frame(&bench)), 990, 0);
}

static void the_driver_lands_all_settings_on_one_frame(void **state)
{
	const char *const sensors[] = { SENSOR, SENSOR "  group_hold: false\n" };
	const struct driver_settings second = {
		.settings = { .exposure_ns = 12004000,
			      .frame_ns = 19996000,
			      .analogue_gain = 2.02f,
			      .lens_dioptres = 99 },
		.flash = SENSOR_FLASH_STROBE,
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(sensors); i++) {
		bench_start(&bench, sensors[i], &first);
		driver_apply(&bench.chip, bench.description.modes, 5, &second);

		for (int n = 0; n < 7; n++) {
			const struct sensor_frame *frame = bench_frame(&bench);

			assert_near(exposure_lines(frame), n < 5 ? 100 : 1200, 0);
			assert_int_equal(sensor_duration_ns(frame), n < 5 ? 10000000 : 20000000);
			assert_near(frame->gain, n < 5 ? 1 : 2, 0);
			assert_near(frame->lens.drive_dioptres, n < 5 ? 0 : 10.23, 1e-9);
			assert_int_equal(frame->flash, n < 5 ? 0 : SENSOR_FLASH_STROBE);
		}
	}
}

static void an_hour_of_frames_does_not_drift(void **state)
{
	(void)state;
	bench_start(&bench, "sensor: {size: [640, 480]}", &first);
	for (int n = 0; n < 30 * 3600; n++)
		bench_frame(&bench);

	/* The row time is set to half a picosecond. */
	assert_near(bench.frame.readout_ns, 3600e9, 0.0005 * 480 * 30 * 3600);
}

static void a_wrong_chip_id_fails_the_probe(void **state)
{
	struct error error;

	(void)state;
	assert_int_equal(
		bench_describe(&bench, SENSOR "  chip_id: 0x219\n  chip_id_read: 0x708", &error),
		0);
	assert_int_equal(driver_probe(&bench.chip, &bench.description, &error), -ENODEV);
	assert_contains(error.text, "reads 0x0708, but the driver expects 0x0219");

	chip_write(&bench.chip, -1, REG_CHIP_ID, 0x219);
	assert_int_equal(registers_read(&bench.chip.registers, REG_CHIP_ID), 0x708);
}

static void impossible_data_sheets_are_refused(void **state)
{
#define WITH(keys) "sensor: {size: [640, 480], " keys "}\n"
	static const char *const cases[][2] = {
		{ "sensor: {size: [641, 480]}", "multiples of 2" },
		{ "sensor: {size: [642, 480], quad: true}", "multiples of 4" },
		{ "sensor: {size: [16000, 16000]}", "110 megapixels" },
		{ WITH("pattern: mono, quad: true"), "no quad pattern" },
		{ WITH("quad: true, modes: [{binning: 3}]"), "bins by 2, 4, 6 or 8" },
		{ WITH("modes: [{binning: 8}]"), "fewer than 64 pixels" },
		{ WITH("modes: [{}, {max_fps: 60}]"), "sizes must differ" },
		{ WITH("modes: [{max_fps: 0.5}]"), "longer than max_frame_us" },
		{ WITH("max_frame_us: 3e6, modes: [{max_fps: 0.5}]"), "a row would take more" },
		{ WITH("pixel: {full_well_e: 2e5}, modes: [{binning: 2}]"), "500000 electrons" },
		{ WITH("pixel: {e_per_lux_s: 1, e_per_lux_s_um2: 1}"), "not both" },
		{ WITH("pixel: {response: nowhere.json}"), "nowhere.json" },
		{ WITH("gain: {step_db: 1, formula: [1, 0, 0, 16]}"), "not both" },
		{ WITH("gain: {formula: [-1, 256, 0, 1]}"), "rising codes" },
		{ WITH("delays: {exposure: 1}"), "from 2 to 4" },
		{ WITH("phase_detection: true"), "needs a lens that moves" },
		{ WITH("") "lens: {focus_dioptres: 1}", "needs focal_length_mm" },
		{ WITH("") "lens: {focal_length_mm: 4, focus_dioptres: [9, 0]}", "far end first" },
		{ WITH("") "lens: {focal_length_mm: 100, focus_dioptres: 9}", "no nearer than 5" },
	};
	struct error error;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(bench_describe(&bench, cases[i][0], &error), -EINVAL);
		assert_contains(error.text, cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_register_waits_for_its_own_delay),
		cmocka_unit_test(a_held_group_lands_together_after_its_release),
		cmocka_unit_test(writes_in_flight_keep_their_order),
		cmocka_unit_test(stopping_drops_what_is_in_flight),
		cmocka_unit_test(the_chip_cuts_an_exposure_to_its_frame),
		cmocka_unit_test(the_driver_lands_all_settings_on_one_frame),
		cmocka_unit_test(an_hour_of_frames_does_not_drift),
		cmocka_unit_test(a_wrong_chip_id_fails_the_probe),
		cmocka_unit_test(impossible_data_sheets_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
