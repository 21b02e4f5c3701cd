/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "af-curve.h"

#include "zones.h"

/* A peak must stand this many errors, and this share of itself, above the lowest sample. */
#define MIN_SIGMAS 8
#define MIN_RISE 0.03
/* The fine scale has the narrower peak, and serves when it is this clear of the noise. */
#define FINE_SIGMAS 60
/* Below this the curve counts as shaken, if it is shake and not noise that keeps it there. */
#define SHAKEN_SIGMAS 100
/* Cells whose peaks lie this near together show one subject. */
#define ONE_SUBJECT_DIOPTRES 0.08

struct extent {
	const struct af_sample *best;
	double rise;
	double sigmas;
};

void af_curve_add(struct af_curve *curve, const struct af_sample *sample)
{
	if (curve->count < AF_CURVE_SAMPLES)
		curve->samples[curve->count++] = *sample;
}

static struct extent find_extent(const struct af_curve *curve, int scale)
{
	const struct af_sample *best = curve->samples, *worst = best;

	for (int i = 1; i < curve->count; i++) {
		const struct af_sample *sample = &curve->samples[i];

		if (sample->contrast[scale] > best->contrast[scale])
			best = sample;
		if (sample->contrast[scale] < worst->contrast[scale])
			worst = sample;
	}

	double rise = best->contrast[scale] - worst->contrast[scale];

	return (struct extent){ best, rise, rise / fmax(best->error[scale], worst->error[scale]) };
}

/*
 * Like `sigmas`, but with hand shake, whose blur comes and goes: it shows as a difference
 * between frames on which the lens stood still.
 */
static double steady_sigmas(const struct af_curve *curve, int scale, const struct extent *extent)
{
	double sigmas = extent->sigmas;

	for (int i = 1; i < curve->count; i++) {
		const struct af_sample *now = &curve->samples[i], *before = now - 1;
		double change = fabs(now->contrast[scale] - before->contrast[scale]);

		if (fabs(now->lens_dioptres - before->lens_dioptres) < 0.01 &&
		    change > 3 * now->error[scale])
			sigmas = fmin(sigmas, extent->rise / change);
	}

	return sigmas;
}

/* The span of the positions at which the contrast is in its upper half. */
static double peak_width(const struct af_curve *curve, int scale, const struct extent *extent)
{
	double low = INFINITY, high = -INFINITY;

	for (int i = 0; i < curve->count; i++) {
		if (extent->best->contrast[scale] - curve->samples[i].contrast[scale] <=
		    extent->rise / 2) {
			low = fmin(low, curve->samples[i].lens_dioptres);
			high = fmax(high, curve->samples[i].lens_dioptres);
		}
	}

	return high - low;
}

/* Shake also cuts notches into the curve, far narrower than a valley between two subjects. */
static bool is_shaken(const struct af_curve *curve, int scale, const struct extent *extent)
{
	double reach = peak_width(curve, scale, extent) / 8;
	double depth = extent->rise * fmax(MIN_RISE, 6 / extent->sigmas);

	for (int i = 0; i < curve->count; i++) {
		bool higher[2] = { false, false };

		for (int k = 0; k < curve->count; k++) {
			const struct af_sample *a = &curve->samples[i], *b = &curve->samples[k];

			higher[b->lens_dioptres > a->lens_dioptres] |=
				fabs(b->lens_dioptres - a->lens_dioptres) < reach &&
				b->contrast[scale] - a->contrast[scale] > depth;
		}
		if (higher[0] && higher[1])
			return true;
	}

	return steady_sigmas(curve, scale, extent) < fmin(extent->sigmas, SHAKEN_SIGMAS);
}

/*
 * The vertex of a parabola through the samples about the best one. It is fitted to the
 * inverse of the contrast, which stays a parabola far down the flanks.
 */
static double fit_vertex(const struct af_curve *curve, int scale, const struct extent *extent)
{
	double centre = extent->best->lens_dioptres;
	double top = extent->best->contrast[scale];
	/* Noisy samples need more of the flanks; clean ones are better off without. */
	double depth = clamp(25 / steady_sigmas(curve, scale, extent), 0.3, 0.7);
	double left = -INFINITY, right = INFINITY, low = 0, high = 0;
	double m[5] = { 0 }, v[3] = { 0 };

	/* Stop at the first sample on each side that is below that: another peak may follow. */
	for (int i = 0; i < curve->count; i++) {
		double x = curve->samples[i].lens_dioptres - centre;

		if (top - curve->samples[i].contrast[scale] < depth * extent->rise || fabs(x) < 0.1)
			continue;
		if (x < 0)
			left = fmax(left, x);
		else
			right = fmin(right, x);
	}

	for (int i = 0; i < curve->count; i++) {
		double x = curve->samples[i].lens_dioptres - centre;
		double height = 1 - 0.9 * (top - curve->samples[i].contrast[scale]) / extent->rise;
		double term = square(square(height));

		if (x < left || x > right)
			continue;

		low = fmin(low, x);
		high = fmax(high, x);
		for (int power = 0; power < 5; power++) {
			m[power] += term;
			if (power < 3)
				v[power] += term / height;
			term *= x;
		}
	}

	/* The normal equations, with the constant term eliminated. */
	double a = m[2] - m[1] * m[1] / m[0], b = m[3] - m[1] * m[2] / m[0];
	double c = m[4] - m[2] * m[2] / m[0];
	double p = v[1] - m[1] * v[0] / m[0], q = v[2] - m[2] * v[0] / m[0];
	double linear = p * c - q * b, quadratic = q * a - p * b;

	if (a * c - b * b <= 1e-6 * a * c || quadratic <= 0)
		return centre;

	return centre + clamp(-linear / (2 * quadratic), low, high);
}

/* Where the curve first rises to `level`, coming from the end that `direction` points away from. */
static double find_flank(const struct af_curve *curve, int scale, double level, int direction)
{
	const struct af_sample *inside = NULL, *outside = NULL;
	const struct af_sample *end = curve->samples + curve->count;

	for (const struct af_sample *sample = curve->samples; sample < end; sample++) {
		if (sample->contrast[scale] > level &&
		    (!inside || direction * (sample->lens_dioptres - inside->lens_dioptres) < 0))
			inside = sample;
	}

	for (const struct af_sample *sample = curve->samples; inside && sample < end; sample++) {
		if (direction * (sample->lens_dioptres - inside->lens_dioptres) < 0 &&
		    (!outside || direction * (sample->lens_dioptres - outside->lens_dioptres) > 0))
			outside = sample;
	}

	if (!outside)
		return NAN;

	return lerp(outside->lens_dioptres, inside->lens_dioptres,
		    ramp(level, outside->contrast[scale], inside->contrast[scale]));
}

static bool stays_above(const struct af_curve *curve, int scale, double far, double near,
			double level)
{
	for (int i = 0; i < curve->count; i++) {
		const struct af_sample *sample = &curve->samples[i];

		if (sample->lens_dioptres > far && sample->lens_dioptres < near &&
		    sample->contrast[scale] < level)
			return false;
	}

	return true;
}

/*
 * Shake blurs the finest detail, so it roughens the top of the curve and spares the flanks.
 * Then the peak lies midway between those, as low down as both reach, unless a valley parts them.
 */
static double locate(const struct af_curve *curve, int scale, const struct extent *extent)
{
	bool shaken = is_shaken(curve, scale, extent);

	for (int percent = 50; shaken && percent >= 16; percent -= 2) {
		double level = extent->best->contrast[scale] - 0.01 * percent * extent->rise;
		double far = find_flank(curve, scale, level, 1);
		double near = find_flank(curve, scale, level, -1);

		if (!isnan(far + near) &&
		    stays_above(curve, scale, far, near, level - 0.1 * extent->rise))
			return (far + near) / 2;
	}

	return fit_vertex(curve, scale, extent);
}

struct af_peak af_curve_peak(const struct af_curve *curve)
{
	struct extent fine = find_extent(curve, AF_FINE), coarse = find_extent(curve, AF_COARSE);
	enum af_scale scale = fine.sigmas > fmin(FINE_SIGMAS, coarse.sigmas) ? AF_FINE : AF_COARSE;
	const struct extent *extent = scale == AF_FINE ? &fine : &coarse;
	struct af_peak peak = { .scale = scale, .contrast = extent->best->contrast[scale] };

	peak.found = extent->sigmas > MIN_SIGMAS &&
		     extent->rise > MIN_RISE * (peak.contrast + extent->best->floor);
	if (peak.found)
		peak.dioptres = locate(curve, scale, extent);

	return peak;
}

/* The mean of the peaks about `dioptres`. Returns their weight. */
static double gather_peaks(const struct weighted *peaks, int count, double *dioptres)
{
	double sum = 0, total = 0;

	for (int i = 0; i < count; i++) {
		if (fabs(peaks[i].value - *dioptres) <= ONE_SUBJECT_DIOPTRES) {
			sum += peaks[i].weight * peaks[i].value;
			total += peaks[i].weight;
		}
	}

	if (total > 0)
		*dioptres = sum / total;
	return total;
}

double af_curve_subject(const struct af_curve *curve, double peak_dioptres, double reach_dioptres)
{
	const float *attention = curve->samples[curve->count - 1].attention;
	const struct extent whole = find_extent(curve, AF_FINE);
	struct weighted peaks[AF_CELLS];
	double total = 0;
	int count = 0;

	/* Shake scatters the cells' peaks further than nearby subjects lie apart. */
	if (is_shaken(curve, AF_FINE, &whole))
		return peak_dioptres;

	for (int i = 0; i < AF_CELLS; i++) {
		struct extent extent = find_extent(curve, AF_SCALES + i);

		total += attention[i];
		if (attention[i] > 0 &&
		    steady_sigmas(curve, AF_SCALES + i, &extent) > FINE_SIGMAS / 2.0)
			peaks[count++] =
				(struct weighted){ fit_vertex(curve, AF_SCALES + i, &extent),
						   attention[i] };
	}

	if (!count)
		return peak_dioptres;

	weighted_sort(peaks, count);

	double near = weighted_quantile(peaks, count, 0.8), weight = 0;

	for (int round = 0; round < 3; round++)
		weight = gather_peaks(peaks, count, &near);

	/* With one subject, the whole area gives the steadier answer. */
	bool stands_out = weight > 0.1 * total && near - peak_dioptres > ONE_SUBJECT_DIOPTRES / 2;

	return stands_out && near - peak_dioptres < reach_dioptres ? near : peak_dioptres;
}

double af_curve_phase_slope(const struct af_curve *curve)
{
	double total = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
	int count = 0;

	for (int i = 0; i < curve->count; i++) {
		const struct af_sample *sample = &curve->samples[i];
		double weight = 1 / square(sample->shift_error);

		count += weight > 0;
		total += weight;
		x += weight * sample->lens_dioptres;
		y += weight * sample->shift;
		xx += weight * square(sample->lens_dioptres);
		xy += weight * sample->lens_dioptres * sample->shift;
		yy += weight * square(sample->shift);
	}

	if (count < 3)
		return 0;

	xx -= x * x / total;
	xy -= x * y / total;
	yy -= y * y / total;

	/* The lens must have moved, and the line be both straight and well above the noise. */
	if (xx < 0.1 * total || xy >= 0 || xy * xy < 0.97 * xx * yy || xy * xy < 400 * xx)
		return 0;

	return -xy / xx;
}
