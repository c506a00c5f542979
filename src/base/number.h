/* Numbers to and from text, with a decimal point whatever the caller's locale. */
#ifndef CENTRA_BASE_NUMBER_H
#define CENTRA_BASE_NUMBER_H

#include <stddef.h>

typedef struct {
  char text[32];
} NumberText;

/* The shortest of 15, 16 and 17 digits that reads back as the same double. */
NumberText number_exact(double value);
/* Reads back as the same double too, and takes a twentieth of the time, but may have a digit more. */
NumberText number_quickly(double value);
NumberText number_rounded(double value, int digits);

/* For use as arguments of printf. */
#define EXACT(value) (number_exact(value).text)
#define BRIEF(value) (number_rounded(value, 6).text)

/* Reads an unsigned decimal number, with an exponent in e or in Fortran's d. Returns how many
 * characters it took: 0 if no number starts here. */
size_t number_scan(const char *text, double *value);

#endif
