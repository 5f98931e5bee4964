/* Giving a symbol's records in another order of labels.

   Records that share the start of their key lie together in any order of labels. So they are held as a tree
   with one level for each dimension, and only the children of one node are ever sorted. */
#include <stdlib.h>

#include "tail.h"
#include "tree.h"

/* Up to so many siblings are sorted without a branch, which reads and writes as many entries. */
enum { FEW = 4 };

typedef struct {
    uint32_t *labels;
    uint32_t *first_child; /* has one more entry than `labels`; the last level has values instead */
    size_t count, capacity;
    uint32_t *order; /* the nodes under the current parent, sorted */
    size_t visited, siblings;
} Level;

struct Tree {
    Level levels[MAX_DIMENSION];
    double *values;
    size_t last;
    /* For sorting: each label's node, a bit for each label, and a bit for each word of those bits. */
    uint32_t *node_of_label;
    uint64_t *label_bits, *word_bits;
    int has_started;
    Run run;
};

void tree_free(Tree *tree) {
    if (!tree) return;
    for (Level *level = tree->levels; level <= tree->levels + tree->last; level++) {
        free(level->labels);
        free(level->first_child);
        free(level->order);
    }
    free(tree->values);
    free(tree->node_of_label);
    free(tree->label_bits);
    free(tree->word_bits);
    free(tree);
}

/* Grows with the records that are really there: the count in a damaged file may be anything. */
static int grow(Tree *tree, size_t depth) {
    Level *level = &tree->levels[depth];
    size_t capacity = level->capacity + level->capacity / 2 + 1024;
    uint32_t *labels = realloc(level->labels, (capacity + FEW) * sizeof *labels);
    if (!labels) return 0;
    level->labels = labels;
    if (depth == tree->last) {
        double *values = realloc(tree->values, capacity * sizeof *values);
        if (!values) return 0;
        tree->values = values;
    } else {
        uint32_t *first_child = realloc(level->first_child, (capacity + 1) * sizeof *first_child);
        if (!first_child) return 0;
        level->first_child = first_child;
    }
    level->capacity = capacity;
    return 1;
}

static Tree *tree_new(size_t dimension, size_t label_count) {
    Tree *tree = calloc(1, sizeof *tree);
    if (!tree) return NULL;
    tree->last = dimension - 1;
    tree->node_of_label = malloc((label_count + 1) * sizeof(uint32_t));
    tree->label_bits = calloc(label_count / 64 + 1, sizeof(uint64_t));
    tree->word_bits = calloc(label_count / 4096 + 1, sizeof(uint64_t));
    int is_whole = tree->node_of_label && tree->label_bits && tree->word_bits;
    for (size_t depth = 0; is_whole && depth < dimension; depth++) {
        tree->levels[depth].order = malloc((label_count + FEW) * sizeof(uint32_t));
        is_whole = tree->levels[depth].order && grow(tree, depth);
    }
    if (is_whole) return tree;
    tree_free(tree);
    return NULL;
}

/* Adds the records that a tail can decode, as far as there is room. */
static void add_tail(Tree *tree, Cursor *cursor, const uint32_t *label_map) {
    Level *leaves = &tree->levels[tree->last], *rows = leaves - 1;
    size_t leaf = leaves->count, row = rows->count;
    Tail tail = tail_of(cursor), after;
    for (; leaf < leaves->capacity && row < rows->capacity && tail_next(cursor, &tail, &after); leaf++) {
        tail = after;
        /* Written each time and kept only if the row is new, which spares a branch. */
        rows->labels[row] = label_map[tail.row];
        rows->first_child[row] = (uint32_t)leaf;
        row += tail.changed != tree->last;
        leaves->labels[leaf] = label_map[tail.last];
        tree->values[leaf] = tail.value;
    }
    tail_commit(cursor, &tail, (int64_t)(leaf - leaves->count));
    leaves->count = leaf;
    rows->count = row;
}

/* Reads all records of a cursor that keeps the file's label numbers and is no scalar. The cursor then starts
   again, and gives them in the order of `label_map`, whose values are distinct and at most `label_count`. */
EXPORT Status cursor_sort(Cursor *cursor, const uint32_t *label_map, int64_t label_count) {
    if (!cursor->tree) cursor->tree = tree_new(key_width(cursor), (size_t)label_count);
    Tree *tree = cursor->tree;
    if (!tree) return NO_MEMORY;
    size_t last = tree->last;
    for (;;) {
        Status status = cursor_decode(cursor);
        if (RARELY(status)) return status;
        if (RARELY(cursor_has_ended(cursor))) break;
        for (size_t depth = cursor->changed;; depth++) {
            Level *level = &tree->levels[depth];
            if (RARELY(level->count == level->capacity) && !grow(tree, depth)) return NO_MEMORY;
            size_t node = level->count++;
            level->labels[node] = label_map[cursor->key[depth]];
            if (depth == last) {
                tree->values[node] = cursor->value;
                break;
            }
            level->first_child[node] = (uint32_t)level[1].count;
        }
        if (has_tail(cursor)) add_tail(tree, cursor, label_map);
    }
    for (Level *level = tree->levels; level < tree->levels + last; level++)
        level->first_child[level->count] = (uint32_t)level[1].count;
    cursor->key[0] = 0;
    cursor->records_left = cursor->format.record_count;
    return OK;
}

/* Siblings have distinct labels, so setting a bit for each and reading the bits back sorts them. */
static void sort_siblings(Tree *tree, Level *level, uint32_t begin, uint32_t end) {
    uint32_t lowest = UINT32_MAX, highest = 0, *order = level->order;
    for (uint32_t node = begin; node < end; node++) {
        uint32_t label = level->labels[node];
        tree->node_of_label[label] = node;
        tree->label_bits[label / 64] |= UINT64_C(1) << label % 64;
        tree->word_bits[label / 4096] |= UINT64_C(1) << label / 64 % 64;
        lowest = label < lowest ? label : lowest;
        highest = label > highest ? label : highest;
    }
    for (size_t group = lowest / 4096; group <= highest / 4096; group++) {
        for (uint64_t words = tree->word_bits[group]; words; words &= words - 1) {
            size_t word = group * 64 + (size_t)__builtin_ctzll(words);
            for (uint64_t bits = tree->label_bits[word]; bits; bits &= bits - 1)
                *order++ = tree->node_of_label[word * 64 + (size_t)__builtin_ctzll(bits)];
            tree->label_bits[word] = 0;
        }
        tree->word_bits[group] = 0;
    }
}

INLINE void sort_few(Level *level, uint32_t begin, uint32_t count) {
    uint32_t labels[FEW];
    for (uint32_t one = 0; one < FEW; one++)
        labels[one] = (level->labels[begin + one] | -(uint32_t)(one >= count)) - (one >= count) * one;
    for (uint32_t one = 0; one < FEW; one++) {
        uint32_t rank = 0;
        for (uint32_t other = 0; other < FEW; other++) rank += labels[other] < labels[one];
        level->order[rank] = begin + one;
    }
}

INLINE void enter(Tree *tree, Level *level, uint32_t begin, uint32_t end) {
    level->visited = 0;
    level->siblings = end - begin;
    if (level->siblings <= FEW) sort_few(level, begin, end - begin);
    else sort_siblings(tree, level, begin, end);
}

/* Steps into the next node of a level, and returns its label. */
INLINE uint32_t descend(Tree *tree, Level *level) {
    uint32_t node = level->order[level->visited++];
    enter(tree, level + 1, level->first_child[node], level->first_child[node + 1]);
    return level->labels[node];
}

/* Fills the run from the current row's remaining leaves, and then from the rows beside it. */
static void fill_run(Tree *tree, uint64_t row) {
    Level *leaves = &tree->levels[tree->last];
    Run *run = &tree->run;
    size_t size = 0;
    for (;;) {
        size_t left = leaves->siblings - leaves->visited, room = RUN_CAPACITY - size;
        size_t taken = left < room ? left : room;
        const uint32_t *order = leaves->order + leaves->visited;
        /* A fixed number of turns is faster than the exact one. The surplus repeats the first leaf. */
        size_t turns = taken < FEW && room >= FEW ? FEW : taken;
        for (size_t turn = 0; turn < turns; turn++) {
            uint32_t leaf = order[turn & -(size_t)(turn < taken)];
            run->keys[size + turn] = row << 32 | leaves->labels[leaf];
            run->values[size + turn] = tree->values[leaf];
        }
        size += taken;
        leaves->visited += taken;
        if (size == RUN_CAPACITY || !tree->last || leaves[-1].visited == leaves[-1].siblings) break;
        row = descend(tree, leaves - 1);
    }
    run->next = 0;
    run->size = size;
}

/* The rows under one node have their leaves side by side, but will visit them in no order. */
static void fetch_leaves(const Tree *tree) {
    enum { MOST = 8192, PER_CACHE_LINE = 8 };
    const Level *leaves = &tree->levels[tree->last], *rows = leaves - 1, *above = leaves - 2;
    uint32_t node = above->order[above->visited - 1];
    size_t begin = rows->first_child[above->first_child[node]];
    size_t end = rows->first_child[above->first_child[node + 1]];
    for (size_t leaf = begin; leaf < end && leaf < begin + MOST; leaf += PER_CACHE_LINE) {
        __builtin_prefetch(&tree->values[leaf]);
        __builtin_prefetch(&leaves->labels[leaf]);
    }
}

Run *tree_run(Tree *tree) { return &tree->run; }

void tree_next(Tree *tree, Cursor *cursor) {
    size_t last = tree->last, depth = last;
    /* It may name an earlier place than the true one, which only costs its user a comparison. */
    cursor->changed = last ? last - 1 : 0;
    if (tree->run.next == tree->run.size) {
        if (!tree->has_started) enter(tree, tree->levels, 0, (uint32_t)tree->levels[0].count);
        tree->has_started = 1;
        while (tree->levels[depth].visited == tree->levels[depth].siblings) {
            if (!depth--) {
                cursor_end(cursor);
                return;
            }
        }
        cursor->changed = depth;
        for (; depth < last; depth++) cursor->key[depth] = descend(tree, &tree->levels[depth]);
        if (cursor->changed + 2 <= last) fetch_leaves(tree);
        fill_run(tree, last ? cursor->key[last - 1] : 0);
    }
    run_commit(&tree->run, cursor, tree->run.next + 1);
}
