/* Pointwise work goes in pieces of at most PIECE cells, so that its buffers fit on the stack. */
#ifndef CENTRA_BASE_PIECE_H
#define CENTRA_BASE_PIECE_H

#include <centra/model_info.h>

enum { PIECE = 256 };
typedef double Piece[CENTRA_MAX_VARS][PIECE];

#endif
