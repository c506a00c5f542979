#include "formula/summands.h"

#include "formula/simplify.h"

int graph_list_summands(Graph *graph, Formula sum, Formula summands[MOST_SUMMANDS]) {
  bool negative[MOST_SUMMANDS] = {false};
  int count = 1;
  summands[0] = sum;
  for (int n = 0; n < count;) {
    const Node node = graph->nodes[summands[n]];
    if (node.operation == OP_NEGATE) {
      summands[n] = node.argument[0];
      negative[n] = !negative[n];
    } else if ((node.operation == OP_ADD || node.operation == OP_SUBTRACT) && count < MOST_SUMMANDS) {
      summands[n] = node.argument[0];
      summands[count] = node.argument[1];
      negative[count++] = negative[n] != (node.operation == OP_SUBTRACT);
    } else {
      if (negative[n]) summands[n] = graph_unary(graph, OP_NEGATE, summands[n]);
      n++;
    }
  }
  return count;
}

/* Only summands that share a term with `part` are multiplied out, as that can cost digits. */
CentraStatus graph_take_out(Graph *graph, Floor bound, Formula part, Formula *sum, bool *found) {
  Formula summands[MOST_SUMMANDS], related = graph_constant(graph, 0), others = related, rest;
  Overlap overlap;
  *found = false;
  if (graph_is_zero(graph, *sum)) return CENTRA_OK;
  TRY(graph_spell_plainly(graph, bound, &part));
  for (int n = 0, count = graph_list_summands(graph, *sum, summands); n < count; n++) {
    Formula plain = summands[n];
    TRY(graph_spell_plainly(graph, bound, &plain));
    TRY(graph_cancel_terms(graph, plain, part, &overlap, &rest));
    if (overlap == SHARES_NONE) others = graph_sum(graph, others, summands[n]);
    if (overlap != SHARES_NONE) related = graph_sum(graph, related, plain);
  }
  TRY(graph_cancel_terms(graph, related, part, &overlap, &rest));
  *found = overlap == SHARES_ALL;
  if (*found) *sum = graph_sum(graph, others, rest);
  return graph_status(graph);
}

CentraStatus graph_prove_equal(Graph *graph, Floor bound, Formula a, Formula b, bool *equal) {
  TRY(graph_take_out(graph, bound, b, &a, equal));
  *equal &= graph_is_zero(graph, a);
  return CENTRA_OK;
}
