/* Suggestions for misspelt words. */
#include <trunkline/names.h>

#include <stdio.h>
#include <string.h>

/* Longer words are pasted, not typed, and get no suggestion. */
enum { LONGEST_WORD = 64 };

static bool same_letter(char a, char b)
{
    const int folded = a | 0x20;
    return a == b || (folded >= 'a' && folded <= 'z' && folded == (b | 0x20));
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Edit distance that ignores case and counts a swap of neighbours as one edit. */
static size_t distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t rows[3][LONGEST_WORD + 1] = {{0}};
    for (size_t j = 0; j <= b_length; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        const size_t *two_above = rows[(i + 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= b_length; j++) {
            row[j] = least(least(row[j - 1], above[j]) + 1,
                           above[j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                row[j] = least(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

void net_guess_offer(net_guess *guess, const char *candidate)
{
    const size_t length = strlen(guess->word);
    const size_t candidate_length = strlen(candidate);
    if (length > LONGEST_WORD || candidate_length > LONGEST_WORD)
        return;
    const size_t allowed = least((length + 1) / 3, 3);
    size_t edits = distance(guess->word, length, candidate, candidate_length);
    if (edits > allowed) {
        if (length < 3 || strncmp(guess->word, candidate, length) != 0)
            return;
        edits = allowed + 1; /* an abbreviation, ranked after any slip */
    }
    if (!guess->best || edits < guess->distance) {
        guess->best = candidate;
        guess->distance = edits;
    }
}

net_hint net_guess_hint(const net_guess *guess)
{
    net_hint hint = {""};
    if (guess->best)
        snprintf(hint.text, sizeof hint.text, "; did you mean \"%s\"?", guess->best);
    return hint;
}
