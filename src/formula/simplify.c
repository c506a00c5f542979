#include "formula/simplify.h"

#include <stdlib.h>
#include <string.h>

/* Past these, a formula is left as it is. */
enum { MOST_ATOMS = 40, MOST_TERMS = 64, MOST_NODES = 8000, HIGHEST_POWER = 24 };

/* A number times whole powers, of either sign, of the atoms: the inputs, and whatever else is not
 * a sum or a product. */
typedef struct {
  double factor;
  double size;    /* of all that was summed into the factor, to tell a cancellation from a small value */
  double generic; /* see graph_named_constant() */
  short power[MOST_ATOMS];
} Term;

typedef struct {
  int count;
  Term terms[MOST_TERMS];
} Polynomial;

typedef struct {
  Graph *graph;
  Formula atoms[MOST_ATOMS];
  int atom_count;
  bool given_up;
} Expansion;

static void add_term(Expansion *expansion, Polynomial *sum, Term term) {
  int n = 0;
  while (n < sum->count && memcmp(sum->terms[n].power, term.power, sizeof term.power) != 0) n++;
  expansion->given_up |= n == MOST_TERMS || !isfinite(term.factor);
  if (expansion->given_up) return;
  if (n < sum->count) {
    term.factor += sum->terms[n].factor;
    term.generic += sum->terms[n].generic;
    term.size += sum->terms[n].size;
  }
  if (n == sum->count) sum->count++;
  sum->terms[n] = fabs(term.factor) > 1e-14 * term.size ? term : sum->terms[--sum->count];
}

/* sum += a * b */
static void add_product(Expansion *expansion, Polynomial *sum, const Polynomial *a, const Polynomial *b) {
  for (int n = 0; n < a->count * b->count; n++) {
    Term term = a->terms[n / b->count];
    const Term *other = &b->terms[n % b->count];
    term.factor *= other->factor;
    term.generic *= other->generic;
    term.size = fabs(term.factor);
    for (int atom = 0; atom < MOST_ATOMS; atom++) {
      term.power[atom] = (short)(term.power[atom] + other->power[atom]);
      expansion->given_up |= abs(term.power[atom]) > HIGHEST_POWER;
    }
    add_term(expansion, sum, term);
  }
}

static Polynomial number(double value, double generic) {
  return (Polynomial){value != 0, {{value, fabs(value), generic}}};
}

static Polynomial constant(double value) { return number(value, value); }

static Polynomial inverse(Term term) {
  Polynomial result = number(1 / term.factor, 1 / term.generic);
  for (int atom = 0; atom < MOST_ATOMS; atom++) result.terms[0].power[atom] = (short)-term.power[atom];
  return result;
}

static Polynomial new_atom(Expansion *expansion, Formula node) {
  Polynomial atom = constant(1);
  expansion->given_up |= expansion->atom_count == MOST_ATOMS;
  if (expansion->given_up) return atom;
  atom.terms[0].power[expansion->atom_count] = 1;
  expansion->atoms[expansion->atom_count++] = node;
  return atom;
}

static Polynomial expand_node(Expansion *expansion, Formula self, const Polynomial *expanded) {
  const Node *node = &expansion->graph->nodes[self];
  const Polynomial *a = &expanded[node->argument[0]], *b = &expanded[node->argument[1]];
  Polynomial sum = {0}, factor = constant(node->operation == OP_ADD ? 1 : -1);
  switch (node->operation) {
    case OP_CONSTANT: return number(node->value, node->generic);
    case OP_ADD:
    case OP_SUBTRACT: sum = *a, a = b; break;
    case OP_NEGATE: break;
    case OP_MULTIPLY: factor = *b; break;
    case OP_DIVIDE:
      if (b->count != 1) return new_atom(expansion, self);
      factor = inverse(b->terms[0]);
      break;
    default: return new_atom(expansion, self);
  }
  add_product(expansion, &sum, a, &factor);
  return sum;
}

/* The atom, and the sign of its power, that most terms share; false if only a number is left. */
static bool find_common_factor(const Expansion *expansion, const Polynomial *sum, int *atom, int *sign) {
  int most = 0;
  for (int candidate = 0; candidate < 2 * expansion->atom_count; candidate++) {
    int sharing = 0, its_sign = candidate % 2 ? 1 : -1;
    for (int n = 0; n < sum->count; n++) sharing += its_sign * sum->terms[n].power[candidate / 2] > 0;
    if (sharing > most) most = sharing, *atom = candidate / 2, *sign = its_sign;
  }
  return most > 0;
}

/* Where named constants have cancelled, the round-off that they leave would differ with their values. */
static Formula factor_of(Graph *graph, Term term) {
  const double rounded = round(1024 * term.generic) / 1024;
  const bool cancelled =
      fmax(fabs(term.generic - rounded), fabs(term.factor - rounded)) < 1e-15 * fabs(rounded);
  return cancelled ? graph_constant(graph, rounded) : graph_named_constant(graph, term.factor, term.generic);
}

/* Horner's rule, in several variables. Uses up `sum`. */
static Formula rebuild(Expansion *expansion, Polynomial *sum) {
  Graph *graph = expansion->graph;
  Formula result = NO_FORMULA;
  for (int atom = 0, sign = 0; find_common_factor(expansion, sum, &atom, &sign);) {
    Polynomial quotient = {0};
    for (int n = sum->count - 1; n >= 0; n--) {
      if (sign * sum->terms[n].power[atom] <= 0) continue;
      sum->terms[n].power[atom] = (short)(sum->terms[n].power[atom] - sign);
      quotient.terms[quotient.count++] = sum->terms[n];
      sum->terms[n] = sum->terms[--sum->count];
    }
    Formula factor = sign > 0
                         ? expansion->atoms[atom]
                         : graph_binary(graph, OP_DIVIDE, graph_constant(graph, 1), expansion->atoms[atom]);
    result = graph_sum(graph, result, graph_product(graph, factor, rebuild(expansion, &quotient)));
  }
  return graph_sum(graph, result, sum->count ? factor_of(graph, sum->terms[0]) : graph_constant(graph, 0));
}

CentraStatus graph_count_operations(const Graph *graph, Formula formula, int *count) {
  bool *needed;
  TRY(graph_reach(graph, &formula, 1, &needed));
  *count = 0;
  for (int n = 0; n < graph->count; n++) *count += needed[n] && operations[graph->nodes[n].operation].arity;
  free(needed);
  return CENTRA_OK;
}

/* Sets *expanded to a new array, to be freed, of the polynomials of the needed nodes. */
static CentraStatus expand(Expansion *expansion, const bool *needed, Formula last, Polynomial **expanded) {
  TRY(ALLOCATE(*expanded, (size_t)last + 1));
  for (int n = 0; n <= last && !expansion->given_up; n++) {
    if (needed[n]) (*expanded)[n] = expand_node(expansion, n, *expanded);
  }
  return CENTRA_OK;
}

CentraStatus graph_simplify(Graph *graph, Formula *formula) {
  if (*formula >= MOST_NODES) return CENTRA_OK;
  Expansion expansion = {graph};
  Polynomial *expanded;
  bool *needed;
  Formula candidate = *formula;
  int before = 0, after = 0;
  TRY(graph_reach(graph, formula, 1, &needed));
  const CentraStatus status = expand(&expansion, needed, *formula, &expanded);
  if (status == CENTRA_OK && !expansion.given_up) candidate = rebuild(&expansion, &expanded[*formula]);
  free(needed);
  free(expanded);
  TRY(status);
  TRY(graph_count_operations(graph, *formula, &before));
  TRY(graph_count_operations(graph, candidate, &after));
  if (after < before) *formula = candidate;
  return CENTRA_OK;
}

/* Marks what the marked nodes are sums and products of, but not what lies inside an atom. */
static void reach_atoms(const Graph *graph, Formula last, bool *needed) {
  for (Formula n = last; n >= 0; n--) {
    const Node *node = &graph->nodes[n];
    if (needed[n] &&
        (node->operation == OP_NEGATE || (node->operation >= OP_ADD && node->operation <= OP_DIVIDE)))
      needed[node->argument[0]] = needed[node->argument[1]] = true;
  }
}

static int count_shared_terms(const Polynomial *a, const Polynomial *b) {
  int shared = 0;
  for (int n = 0; n < a->count; n++) {
    for (int m = 0; m < b->count; m++)
      shared += memcmp(a->terms[n].power, b->terms[m].power, sizeof a->terms->power) == 0;
  }
  return shared;
}

static Overlap cancel(Expansion *expansion, Polynomial whole, const Polynomial *part, Formula *rest) {
  const Polynomial minus = constant(-1);
  const bool shares = count_shared_terms(&whole, part);
  add_product(expansion, &whole, part, &minus);
  if (expansion->given_up || !shares) return SHARES_NONE;
  if (count_shared_terms(&whole, part)) return SHARES_SOME;
  *rest = rebuild(expansion, &whole);
  return SHARES_ALL;
}

CentraStatus graph_cancel_terms(Graph *graph, Formula whole, Formula part, Overlap *overlap, Formula *rest) {
  const Formula last = whole > part ? whole : part;
  Expansion expansion = {graph};
  Polynomial *expanded;
  bool *needed;
  *overlap = SHARES_NONE;
  if (last >= MOST_NODES) return CENTRA_OK;
  TRY(ALLOCATE(needed, (size_t)last + 1));
  needed[whole] = needed[part] = true;
  reach_atoms(graph, last, needed);
  const CentraStatus status = expand(&expansion, needed, last, &expanded);
  if (status == CENTRA_OK) *overlap = cancel(&expansion, expanded[whole], &expanded[part], rest);
  free(needed);
  free(expanded);
  return status == CENTRA_OK ? graph_status(graph) : status;
}
