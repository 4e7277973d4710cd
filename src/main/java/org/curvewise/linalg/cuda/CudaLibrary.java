package org.curvewise.linalg.cuda;

/** The files of CUDA 12 that JCuda's bindings need. Each comes after those that it needs itself. */
enum CudaLibrary {
    NVRTC_BUILTINS("libnvrtc-builtins.so.12.*", "nvrtc-builtins64_12*.dll"),
    NVRTC("libnvrtc.so.12", "nvrtc64_120_0.dll"),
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

    /** The file's name, in which a star stands for the minor version. */
    String fileName(boolean windows) {
        return windows ? onWindows : onLinux;
    }
}
