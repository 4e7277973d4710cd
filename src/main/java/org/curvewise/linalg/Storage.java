package org.curvewise.linalg;

/** Memory that belongs to one backend. Only that backend knows what is inside. */
public interface Storage {
    /** Gives the memory back. Later calls do nothing, and later use is an error. */
    void release();
}
