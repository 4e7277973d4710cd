package org.curvewise.benchmarks.kernels;

import org.curvewise.InputException;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.linalg.cuda.CudaBackend;

/** Opens exactly the backend that was asked for, so that no time is reported under another's name. */
final class NamedBackend {
    private NamedBackend() {}

    static Backend open(String name, Workers workers) {
        Backend backend =
                switch (name) {
                    case "cpu-vector" -> CpuBackend.best(workers);
                    case "cpu-scalar" -> CpuBackend.scalar(workers);
                    case "cuda" -> CudaBackend.open(0);
                    default ->
                        throw new InputException("the backend must be cpu-vector, cpu-scalar or cuda, not " + name);
                };
        InputException.require(backend.name().equals(name), name + " cannot run: " + backend.description());
        return backend;
    }
}
