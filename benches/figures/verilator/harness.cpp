// Runs bench.v, keeps meals and waits, and checks exclusion.
//
// Usage: harness CYCLES EDGES, where the file EDGES has two bit numbers a line.
// It prints the violations, and then each node's meals, longest wait and mean wait.
//
// The dice are those of run 0 of seed 0 in src/sim/dice.rs, one hash for 64 bits, so the
// figures must equal those of `forkless simulate`. Work is done only where a bit changes.

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>

#include "Vbench.h"

static_assert(NODES % 64 == 0 || 64 % NODES == 0, "a word of dice is never split unevenly");
constexpr int WORDS = (NODES + 63) / 64;
constexpr uint64_t WORD_STEP = 0x9e3779b97f4a7c15, DRAW_STEP = 0xd1b54a32d192ed03;

static uint64_t mix(uint64_t word) {
    word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
    word = (word ^ word >> 27) * 0x94d049bb133111eb;
    return word ^ word >> 31;
}

// Where a plane's stream starts: the first coin, the next job's coin, then the bits of its pick.
static uint64_t first_counter(int plane) {
    const uint64_t key = mix(mix(DRAW_STEP)), next_job = plane ? mix(mix(1)) : 0;
    if (plane < 2) return key + (mix(1ull << 63) ^ next_job) + DRAW_STEP;
    return key + (~mix((1 << (PLANES - 2)) - 1) ^ next_job) + (plane - 1) * DRAW_STEP;
}

struct Node {
    uint64_t meals, waits, cycles_waiting, max_wait, waiting_since;
    uint64_t neighbours[WORDS];

    void end_wait(uint64_t cycle) {
        waits++;
        cycles_waiting += cycle - waiting_since;
        max_wait = std::max(max_wait, cycle - waiting_since);
    }
};
static Node nodes[NODES];

template <typename Action>
static void for_each_node(int word, uint64_t bits, Action action) {
    for (; bits; bits &= bits - 1) action(nodes[64 * word + __builtin_ctzll(bits)]);
}

int main(int argc, char** argv) {
    if (argc != 3) return 2;
    const uint64_t cycles = std::strtoull(argv[1], nullptr, 10);
    std::ifstream edges(argv[2]);
    for (int j, k; edges >> j >> k;) {
        nodes[j].neighbours[k / 64] |= 1ull << k % 64;
        nodes[k].neighbours[j / 64] |= 1ull << j % 64;
    }

    Vbench bench;
    uint64_t counter[PLANES], dice[PLANES][WORDS] = {}, violations = 0;
    for (int plane = 0; plane < PLANES; plane++) counter[plane] = first_counter(plane);
    uint64_t waiting[WORDS] = {}, granted[WORDS] = {}, done[WORDS] = {};
    uint64_t was_waiting[WORDS] = {}, was_granted[WORDS] = {};
    for (uint64_t cycle = 0; cycle < cycles; cycle++) {
        for (int plane = 0; plane < PLANES; plane++) {
            if (cycle * NODES % 64) dice[plane][0] >>= NODES % 64;
            else for (int word = 0; word < WORDS; word++, counter[plane] += WORD_STEP)
                dice[plane][word] = plane < 2 ? ~mix(counter[plane]) : mix(counter[plane]);
        }
        std::memcpy(&bench.dice, dice, sizeof dice);
        bench.clk = 0;
        bench.eval();
        bench.clk = 1;
        bench.eval();
        std::memcpy(waiting, &bench.waiting, sizeof bench.waiting);
        std::memcpy(granted, &bench.granted, sizeof bench.granted);
#ifdef STREAM
        std::memcpy(done, &bench.done, sizeof bench.done);
#endif

        uint64_t overlap = 0;
        for (int word = 0; word < WORDS; word++) {
            for_each_node(word, waiting[word] & ~was_waiting[word],
                          [&](Node& node) { node.waiting_since = cycle; });
            for_each_node(word, was_waiting[word] & ~waiting[word],
                          [&](Node& node) { node.end_wait(cycle); });
            // An overlap starts with a meal, so only then need the neighbours be looked at.
            for_each_node(word, granted[word] & ~was_granted[word], [&](Node& node) {
                node.meals++;
#ifdef FIELD
                auto field = [&](Node& of) { return bench.pick >> (&of - nodes) * FIELD & ((1 << FIELD) - 1); };
                for_each_node(0, node.neighbours[0] & granted[0],
                              [&](Node& other) { overlap |= field(node) == field(other); });
#else
                for (int w = 0; w < WORDS; w++) overlap |= node.neighbours[w] & granted[w];
#endif
            });
            was_waiting[word] = waiting[word];
            was_granted[word] = granted[word] & ~done[word];
        }
        violations += overlap != 0;
    }

    for (int word = 0; word < WORDS; word++)
        for_each_node(word, was_waiting[word], [&](Node& node) { node.end_wait(cycles); });
    std::printf("%llu\n", (unsigned long long)violations);
    for (const Node& node : nodes)
        std::printf("%llu %llu %.4f\n", (unsigned long long)node.meals,
                    (unsigned long long)node.max_wait,
                    double(node.cycles_waiting) / std::max<uint64_t>(node.waits, 1));
}
