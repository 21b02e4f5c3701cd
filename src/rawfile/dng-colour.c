/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From a DNG's matrices, which take XYZ to the camera's colours, to what P2 needs. */
#include <math.h>

#include "base/util.h"
#include "rawfile/dng.h"

struct matrix {
	double at[9];
};

static const struct matrix srgb_to_xyz = { { 0.4124564, 0.3575761, 0.1804375, 0.2126729, 0.7151522,
					     0.0721750, 0.0193339, 0.1191920, 0.9503041 } };
/* Bradford's cone responses, in which the eye adapts to a light by scaling. */
static const struct matrix xyz_to_cones = { { 0.8951, 0.2664, -0.1614, -0.7502, 1.7135, 0.0367,
					      0.0389, -0.0685, 1.0296 } };
static const double ones[3] = { 1, 1, 1 };

static struct matrix diagonal(const double entries[3])
{
	return (struct matrix){ { [0] = entries[0], [4] = entries[1], [8] = entries[2] } };
}

static struct matrix times(struct matrix left, struct matrix right)
{
	struct matrix product = { 0 };

	for (int i = 0; i < 27; i++)
		product.at[i / 3] += left.at[i / 9 * 3 + i % 3] * right.at[i % 3 * 3 + i / 3 % 3];
	return product;
}

static void transform(double out[3], struct matrix matrix, const double in[3])
{
	const double *row = matrix.at;

	for (int i = 0; i < 3; i++, row += 3)
		out[i] = row[0] * in[0] + row[1] * in[1] + row[2] * in[2];
}

/* A singular matrix gives entries that are not finite. */
static struct matrix inverse(struct matrix matrix)
{
	const double *m = matrix.at;
	struct matrix result;

	for (int i = 0; i < 9; i++) {
		int a = (i + 1) % 3 * 3, b = (i + 2) % 3 * 3;
		int c = (i / 3 + 1) % 3, d = (i / 3 + 2) % 3;

		result.at[i] = m[a + c] * m[b + d] - m[a + d] * m[b + c];
	}

	double determinant = m[0] * result.at[0] + m[1] * result.at[3] + m[2] * result.at[6];

	for (int i = 0; i < 9; i++)
		result.at[i] /= determinant;
	return result;
}

struct calibration {
	struct matrix xyz_to_camera;
	double mireds;
};

/* By EXIF's codes for light sources. */
static double illuminant_mireds(double code)
{
	static const double kelvins[] = {
		[1] = 5500,  [2] = 4150,  [3] = 2850,  [4] = 5500,  [9] = 5500,
		[10] = 6500, [11] = 7500, [12] = 6400, [13] = 5050, [14] = 4150,
		[15] = 3525, [16] = 2925, [17] = 2856, [18] = 4874, [19] = 6774,
		[20] = 5503, [21] = 6504, [22] = 7504, [23] = 5003, [24] = 3200,
	};
	size_t index = code > 0 && code < 256 ? (size_t)code : 0;

	return 1e6 / (index < ARRAY_SIZE(kelvins) && kelvins[index] ? kelvins[index] : 6504);
}

/* The tags of the second calibration follow those of the first. */
static bool read_calibration(TIFF *tiff, int index, struct calibration *calibration)
{
	struct matrix colour, unit = diagonal(ones);
	double balance[3] = { 1, 1, 1 };

	if (dng_numbers(tiff, TIFFTAG_COLORMATRIX1 + index, colour.at, 9) != 9)
		return false;

	dng_numbers(tiff, TIFFTAG_CAMERACALIBRATION1 + index, unit.at, 9);
	dng_numbers(tiff, TIFFTAG_ANALOGBALANCE, balance, 3);
	calibration->xyz_to_camera = times(diagonal(balance), times(unit, colour));
	calibration->mireds =
		illuminant_mireds(dng_number(tiff, TIFFTAG_CALIBRATIONILLUMINANT1 + index, 0));
	return true;
}

/* Between the two calibrations, at the temperature that McCamy's formula gives for `white`. */
static struct matrix interpolate(const struct calibration both[2], const double white[3])
{
	double sum = white[0] + white[1] + white[2];
	double n = (white[0] / sum - 0.3320) / (0.1858 - white[1] / sum);
	double kelvins = ((449 * n + 3525) * n + 6823.3) * n + 5520.33;
	double share = (1e6 / kelvins - both[0].mireds) / (both[1].mireds - both[0].mireds);
	struct matrix result;

	for (int i = 0; i < 9; i++)
		result.at[i] = lerp(both[0].xyz_to_camera.at[i], both[1].xyz_to_camera.at[i],
				    CLAMP(share, 0, 1));
	return result;
}

static void set_matrix(struct rawfile *file, struct matrix xyz_to_camera, const double white[3])
{
	double neutral[3], from[3], to[3];

	transform(neutral, xyz_to_camera, white);
	transform(from, xyz_to_cones, white);
	transform(to, times(xyz_to_cones, srgb_to_xyz), ones);

	struct matrix cones = times(xyz_to_cones, times(inverse(xyz_to_camera), diagonal(neutral)));
	struct matrix adapted = times(times(diagonal(to), inverse(diagonal(from))), cones);
	struct matrix result = times(inverse(times(xyz_to_cones, srgb_to_xyz)), adapted);

	for (int i = 0; i < 9; i++)
		if (!(fabs(result.at[i]) <= 8))
			return;

	for (int i = 0; i < 9; i++)
		file->matrix[i] = (float)result.at[i];
	file->has_matrix = true;
}

static void set_gains(struct rawfile *file, const double neutral[3])
{
	for (int c = 0; c < 3; c++)
		if (!(neutral[1] / neutral[c] >= 1 / 32.0 && neutral[1] / neutral[c] <= 32))
			return;

	for (int c = 0; c < 3; c++)
		file->gains[c] = (float)(neutral[1] / neutral[c]);
}

void dng_read_colour(TIFF *tiff, struct rawfile *file)
{
	struct calibration both[2];
	double neutral[3], white[3], xy[2];
	bool has_neutral = dng_numbers(tiff, TIFFTAG_ASSHOTNEUTRAL, neutral, 3) == 3;

	if (has_neutral)
		set_gains(file, neutral);
	if (!read_calibration(tiff, 0, &both[0]))
		return;
	if (!read_calibration(tiff, 1, &both[1]))
		both[1] = both[0];

	transform(white, srgb_to_xyz, ones);
	if (has_neutral) {
		/* The light depends on the matrix, and the matrix on the light. */
		for (int round = 0; round < 8; round++)
			transform(white, inverse(interpolate(both, white)), neutral);
	} else if (dng_numbers(tiff, TIFFTAG_ASSHOTWHITEXY, xy, 2) == 2) {
		memcpy(white, (double[]){ xy[0], xy[1], 1 - xy[0] - xy[1] }, sizeof(white));
		transform(neutral, interpolate(both, white), white);
		set_gains(file, neutral);
	}
	set_matrix(file, interpolate(both, white), white);
}
