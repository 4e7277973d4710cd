package org.curvewise.linalg;

import java.util.function.Consumer;
import org.curvewise.Execution;

public final class Fleet implements AutoCloseable {
    public Fleet(Execution execution) {}

    public void run(Consumer<Engine> lane) {}

    @Override
    public void close() {}
}
