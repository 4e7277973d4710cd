package org.curvewise.linalg.cuda;

/**
 * One allocation of memory.
 *
 * @param capacity its size in doubles
 * @param spilled whether it is page-locked memory of the host, which stands in when the device is full
 */
record MemoryBlock(long address, long capacity, boolean spilled) {}
