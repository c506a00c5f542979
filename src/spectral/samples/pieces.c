#include "spectral/samples/pieces.h"

#include "spectral/transforms/gram.h"

enum { MOST_NODES = 40, MOST_TREND_TERMS = 5 };

/* Newton's series over ever farther samples, cut off where its terms are least. That keeps the order
 * high on smooth data, and low where noise or a one-sided stencil would be magnified. */
double piece_value(const Samples *samples, Stretch piece, double place) {
  int low = (int)fmin(fmax(round(place), piece.first), piece.last), high = low;
  double sum = sample_at(samples, low);
  if (fabs(place - low) < 1e-9) return sum;
  double lefts[MOST_NODES] = {sum},
         rights[MOST_NODES] = {sum}; /* differences that start, and end, the stencil */
  double weight = place - low, best = sum, least = INFINITY, last_term = 0, noise = samples->noise;
  bool inside = place > piece.first && place < piece.last;
  for (int order = 1; order < MOST_NODES && order <= piece.last - piece.first; order++) {
    bool rightward = high < piece.last && (low == piece.first || place - low > high - place);
    int node = rightward ? ++high : --low;
    double *grown = rightward ? rights : lefts, next = sample_at(samples, node);
    for (int k = 0; k < order; k++) {
      double difference = rightward ? next - grown[k] : grown[k] - next;
      grown[k] = next;
      next = difference;
    }
    lefts[order] = rights[order] = next;
    noise *= sqrt(4 - 2.0 / order); /* that of a difference of this order */
    double term = weight * next, error = fmax(fmax(fabs(term), fabs(last_term)), fabs(weight) * noise);
    if (order > 1 ? error < 0.7 * least : inside) {
      best = order > 1 ? sum : sum + term;
      least = order > 1 ? error : least;
    }
    if (least < 1e-16 || error > 10 * least + 1e-3 * samples->range) break; /* done, or run into a feature */
    sum += last_term = term;
    weight *= (place - node) / (order + 1);
  }
  return best;
}

double pieces_value(const Samples *samples, const Breaks *breaks, double place) {
  int n = breaks_rank(breaks, place + 1e-9); /* a point on an edge belongs to its right */
  Stretch piece = breaks_piece(samples, breaks, n, samples->periodic);
  int side = place < piece.first, index = n - side;
  bool beyond = side || place > piece.last;
  if (beyond && (samples->periodic || (index >= 0 && index < breaks->count))) {
    Break edge = breaks_at(samples, breaks, index);
    int j = side ? piece.first : piece.last;
    double share = (place - j) / (edge.place - j), value = sample_at(samples, j);
    if (edge.width > 1) return value + share * (edge.limits[side] - value);
  }
  return piece_value(samples, piece, place);
}

/* Fits `count` samples from `first` on, by the lowest degree that leaves nothing but noise. */
static bool fit_trend(const Samples *samples, int first, int count, double place, Trend *trend) {
  Gram gram = gram_create(count);
  double parts[GRAM_MOST_TERMS] = {0}, here[GRAM_MOST_TERMS], next[GRAM_MOST_TERMS], squares = 0;
  double base = sample_at(samples, first), noise = samples->noise, leverage = 0;
  for (int i = 0; i < count; i++) {
    double value = sample_at(samples, first + i) - base;
    gram_at(&gram, i, here);
    for (int k = 0; k < gram.terms; k++) parts[k] += value * here[k];
    squares += value * value;
  }
  gram_at(&gram, place - first, here);
  gram_at(&gram, place - first + 1, next);
  *trend = (Trend){base};
  for (int k = 0; k < MOST_TREND_TERMS && 2 * k < count; k++) {
    trend->value += parts[k] * here[k];
    trend->slope += parts[k] * (next[k] - here[k]);
    leverage += here[k] * here[k];
    squares -= parts[k] * parts[k];
    trend->deviation = noise * sqrt(leverage);
    double free = count - k - 1;
    if (fabs(parts[k + 1]) < 1.7 * noise && fabs(parts[k + 2]) < 2.5 * noise &&
        squares <= (1.5 * free + 4 * sqrt(free)) * noise * noise)
      return true;
  }
  return false;
}

/* Of all lengths that fit, the one with the least deviation. */
bool piece_trend(const Samples *samples, Stretch piece, double place, Trend *trend) {
  int length = piece.last - piece.first + 1, failures = 0;
  *trend = (Trend){.deviation = INFINITY};
  for (int count = 8; failures < 2 || count < 32; count += count / 2) {
    if (count > length) count = length;
    Trend trial;
    bool fits =
        fit_trend(samples, place < piece.first ? piece.first : piece.last + 1 - count, count, place, &trial);
    failures = fits ? 0 : failures + 1;
    if (fits && trial.deviation < trend->deviation) *trend = trial;
    if (count == length) break;
  }
  return isfinite(trend->deviation);
}
