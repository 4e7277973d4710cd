package org.curvewise.linalg.cuda;

/** Queues the dense {@link Routines} on one stream, at any size. Every operand is on the device. */
interface DenseAlgebra {
    void product(DeviceTask task, WorkspaceMemory memory);

    void solve(DeviceTask task, WorkspaceMemory memory);

    void cholesky(DeviceTask task, WorkspaceMemory memory);

    void eigen(DeviceTask task, WorkspaceMemory memory);
}
