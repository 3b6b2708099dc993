#include "core/format/near_names.h"

#include <ctype.h>
#include <string.h>

#include "core/format/text.h"

enum { LONGEST = 63, SHORTEST_PART = 3, STEM = 5 };

typedef struct {
    char letters[LONGEST + 1];
    size_t length;
} Plain;

/* Its letters and digits, in lower case. Other bytes beyond ASCII count as letters. */
static Plain plain_of(const char *name)
{
    Plain plain = {0};
    const char *end = name + strnlen(name, NEAR_NAMES_BYTES);
    for (const char *at = name; at < end && plain.length < LONGEST;) {
        uint8_t byte = (uint8_t)*at;
        size_t space = isascii(byte) ? 0 : text_wide_space_at(at);
        if (isalnum(byte) || (!isascii(byte) && space == 0))
            plain.letters[plain.length++] = (char)tolower(byte);
        at += MAX(space, 1);
    }
    return plain;
}

bool near_names_equal(const char *a, const char *b)
{
    return strcmp(plain_of(a).letters, plain_of(b).letters) == 0;
}

/* How many letters must be added, dropped, changed or swapped with a neighbour. */
static size_t edit_distance(const Plain *a, const Plain *b)
{
    uint8_t costs[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= a->length; i++) {
        for (size_t j = 0; j <= b->length; j++) {
            if (i == 0 || j == 0) {
                costs[i][j] = (uint8_t)(i + j);
                continue;
            }
            int cost = costs[i - 1][j - 1] + (a->letters[i - 1] != b->letters[j - 1]);
            cost = MIN(cost, MIN(costs[i - 1][j], costs[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a->letters[i - 1] == b->letters[j - 2] &&
                a->letters[i - 2] == b->letters[j - 1])
                cost = MIN(cost, costs[i - 2][j - 2] + 1);
            costs[i][j] = (uint8_t)cost;
        }
    }
    return costs[a->length][b->length];
}

static bool is_part_of(const Plain *part, const Plain *whole)
{
    return part->length >= SHORTEST_PART && strstr(whole->letters, part->letters);
}

void near_names_offer(NearNames *near, const char *name)
{
    Plain wrong = plain_of(near->wrong);
    Plain right = plain_of(name);
    size_t distance = edit_distance(&wrong, &right);
    bool share_a_stem = wrong.length >= STEM && strncmp(wrong.letters, right.letters, STEM) == 0;
    bool overlap = share_a_stem || is_part_of(&wrong, &right) || is_part_of(&right, &wrong);
    if (3 * distance > wrong.length + 1 && !overlap)
        return;
    for (size_t i = 0; i < near->count; i++)
        if (strcmp(near->best[i], name) == 0)
            return;

    size_t place = near->count;
    near->count = MIN(near->count + 1, NEAR_NAMES_MOST);
    for (; place > 0 && near->distances[place - 1] > distance; place--) {
        if (place < NEAR_NAMES_MOST) {
            near->best[place] = near->best[place - 1];
            near->distances[place] = near->distances[place - 1];
        }
    }
    if (place < NEAR_NAMES_MOST) {
        near->best[place] = name;
        near->distances[place] = distance;
    }
}

bool near_names_blame(const NearNames *near, Error *err)
{
    for (size_t i = 0; i < near->count; i++) {
        bool is_last = i + 1 == near->count;
        const char *before = i == 0 ? "; did you mean" : is_last ? " or" : ",";
        error_append(err, "%s \"%.80s\"%s", before, near->best[i], is_last ? "?" : "");
    }
    return false;
}

bool near_names_among(const char *wrong, const char *const *names, Error *err)
{
    NearNames near = {wrong};
    for (; *names; names++)
        near_names_offer(&near, *names);
    return near_names_blame(&near, err);
}
