/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scene/samples.h"

#include <math.h>

#include "base/text.h"
#include "base/util.h"

struct samples *samples_create(const char *path)
{
	struct samples *samples = calloc(1, sizeof(*samples));

	if (samples)
		samples->path = path;
	return samples;
}

static const char *objection(const struct samples *samples, struct sample next)
{
	const struct sample *at = samples->at;
	int count = samples->count;

	if (count == SAMPLES_MAX)
		return "is beyond the limit of 20000 wavelengths";
	if (!(next.nm >= 100 && next.nm <= 5000))
		return "is not from 100 to 5000; the wavelength comes first, in nm";
	if (!(fabs(next.value) < 1e30))
		return "has too large a value";
	if (count && next.nm == at[count - 1].nm)
		return "is given twice";
	if (count > 1 && (next.nm > at[count - 1].nm) != (at[1].nm > at[0].nm))
		return "is out of order";
	return NULL;
}

int samples_add(struct samples *samples, struct sample sample, int line, struct error *error)
{
	const char *problem = objection(samples, sample);

	if (problem)
		return error_set(error, -EINVAL, "%s%s%.0d: wavelength %g %s", samples->path,
				 line ? ":" : "", line, sample.nm, problem);

	samples->at[samples->count++] = sample;
	return 0;
}

/* Straight lines between the samples, and level beyond the ends, as the CIE advises. */
static double value_at(const struct samples *samples, double nm)
{
	const struct sample *low = samples->at, *high = low + samples->count - 1;

	while (high - low > 1) {
		const struct sample *middle = low + (high - low) / 2;

		*(middle->nm <= nm ? &low : &high) = middle;
	}

	return lerp(low->value, high->value, CLAMP((nm - low->nm) / (high->nm - low->nm), 0, 1));
}

/* Picking every fifth nanometre from finer data would miss or swell a lamp's lines. */
static double band_mean(const struct samples *samples, double centre_nm)
{
	double from = centre_nm - SPECTRUM_STEP_NM / 2.0, end = from + SPECTRUM_STEP_NM;
	double sum = 0;

	for (int i = 0; from < end; i++) {
		double to = i < samples->count ? MIN(samples->at[i].nm, end) : end;

		if (to > from) {
			sum += (to - from) * value_at(samples, (from + to) / 2);
			from = to;
		}
	}

	return sum / SPECTRUM_STEP_NM;
}

static int check(const struct samples *samples, struct error *error)
{
	const struct sample *first = samples->at, *last = first + samples->count - 1;
	double peak = 0;

	for (const struct sample *s = first; s <= last; s++)
		peak = MAX(peak, s->value);

	/* Instruments report their noise, which may dip a little below zero. */
	for (const struct sample *s = first; s <= last; s++) {
		if (s->nm >= 400 && s->nm <= 700 && s->value < -0.05 * peak)
			return error_set(error, -EINVAL, "%s: the value at %g nm is negative",
					 samples->path, s->nm);
	}

	if ((first->nm > 420 && first->value > 0.01 * peak) ||
	    (last->nm < 680 && last->value > 0.01 * peak))
		return error_set(
			error, -EINVAL,
			"%s: covers only %g to %g nm; it must reach 420 and 680 nm, or fall to 0",
			samples->path, first->nm, last->nm);
	return 0;
}

int samples_to_spectrum(struct samples *samples, struct spectrum *spectrum, struct error *error)
{
	struct sample *at = samples->at;
	bool fine = false, lit = false;

	if (samples->count < 2)
		return error_set(error, -EINVAL,
				 "%s: expected at least two wavelengths in nm, each with a value",
				 samples->path);

	for (int i = 0, j = samples->count - 1; at[i].nm > at[j].nm && i < j; i++, j--) {
		struct sample swapped = at[i];

		at[i] = at[j];
		at[j] = swapped;
	}

	for (int i = 1; i < samples->count; i++)
		fine |= at[i].nm - at[i - 1].nm < SPECTRUM_STEP_NM - 0.01;

	for (int i = 0; i < SPECTRUM_SAMPLES; i++) {
		double value = (fine ? band_mean : value_at)(samples, spectrum_nm(i));

		spectrum->at[i] = MAX(value, 0);
		lit |= spectrum->at[i] > 0;
	}

	if (!lit)
		return error_set(error, -EINVAL, "%s: no value from 380 to 780 nm is above 0",
				 samples->path);
	return check(samples, error);
}

int spectrum_read_illuminant(const char *path, struct spectrum *illuminant, struct error *error)
{
	struct samples *samples = samples_create(path);
	char *text = NULL;

	if (!samples)
		return error_no_memory(error);

	int ret = text_read(path, &text, error);

	if (!ret)
		ret = strcasestr(text, "BEGIN_DATA") ? samples_read_cgats(samples, text, error)
						     : samples_read_table(samples, text, error);
	if (!ret)
		ret = samples_to_spectrum(samples, illuminant, error);
	if (!ret)
		ret = spectrum_normalise(illuminant);

	free(text);
	free(samples);
	return ret;
}
