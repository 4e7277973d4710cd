package org.curvewise.linalg.cuda;

/** The files of CUDA 12 that the bindings of cuBLAS and cuSOLVER need. Each comes after those that it needs itself. */
enum CudaLibrary {
    CUBLAS_LT("libcublasLt.so.12", "cublasLt64_12.dll"),
    CUBLAS("libcublas.so.12", "cublas64_12.dll"),
    NVJITLINK("libnvJitLink.so.12", "nvJitLink_120_0.dll"),
    CUSPARSE("libcusparse.so.12", "cusparse64_12.dll"),
    CUSOLVER("libcusolver.so.11", "cusolver64_11.dll"),
    CUSOLVER_MG("libcusolverMg.so.11", "cusolverMg64_11.dll");

    private final String onLinux;
    private final String onWindows;

    CudaLibrary(String onLinux, String onWindows) {
        this.onLinux = onLinux;
        this.onWindows = onWindows;
    }

    String fileName(boolean windows) {
        return windows ? onWindows : onLinux;
    }
}
