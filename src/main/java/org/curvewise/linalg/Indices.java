package org.curvewise.linalg;

/**
 * Lists of row or column numbers, all of one length, held by a backend. An entry of -1 selects zeros, which pads short
 * lists.
 *
 * @param count the number of lists
 * @param bound one more than the largest entry
 */
public record Indices(Storage storage, int count, int length, int bound) {}
