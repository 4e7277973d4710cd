// Finds two threads that touch one word, one of them to write it, with no barrier between them. It does not matter
// whether the answer came out right. A turn is one thread's run from a barrier to the next, and turns are numbered.
#pragma once

#include <cstdint>

// The turns in which a word of eight bytes was last written and read.
struct Touch {
    uint64_t written = 0;
    uint64_t read = 0;
};

// The present turn, and the first of the present round, block and launch. In a round each thread has one turn.
struct Turns {
    uint64_t now = 1;
    uint64_t round = 1;
    uint64_t block = 1;
    uint64_t launch = 1;

    // Whether nothing orders an earlier turn before this one. Each block has shared memory of its own.
    bool unordered(uint64_t turn, bool shared) const {
        return turn >= round ? turn != now : !shared && turn >= launch && turn < block;
    }

    // Records an access, and says whether it races. Of several reads it keeps one that a later write would race with.
    bool races(Touch& word, bool writes, bool shared) const {
        const bool rival_read = unordered(word.read, shared);
        const bool race = unordered(word.written, shared) || (writes && rival_read);
        if (writes) {
            word.written = now;
        } else if (!rival_read) {
            word.read = now;
        }
        return race;
    }
};
