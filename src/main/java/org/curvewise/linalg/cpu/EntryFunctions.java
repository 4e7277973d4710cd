package org.curvewise.linalg.cpu;

import org.curvewise.linalg.Batch;
import org.curvewise.linalg.CountedNormals;
import org.curvewise.linalg.LogProduct;

/** The operations that take a root, a logarithm or a random number at each entry, in plain loops. */
final class EntryFunctions {
    private EntryFunctions() {}

    static void inverseRoots(double alpha, Batch source, double beta, Batch out) {
        double[] from = HostRows.values(source);
        double[] to = HostRows.values(out);
        int width = out.columns();
        for (int matrix = 0; matrix < out.count(); matrix++) {
            int read = HostRows.start(source, matrix);
            int written = HostRows.start(out, matrix);
            for (int i = 0; i < out.rows(); i++, read += HostRows.pitch(source), written += HostRows.pitch(out)) {
                for (int j = 0; j < width; j++) {
                    to[written + j] = 1 / Math.sqrt(alpha * from[read + j] + beta);
                }
            }
        }
    }

    static void fillNormals(long key, long tweak, Batch out) {
        double[] values = HostRows.values(out);
        int width = out.columns();
        int pitch = HostRows.pitch(out);
        long place = 0;
        for (int matrix = 0; matrix < out.count(); matrix++) {
            for (int i = 0, at = HostRows.start(out, matrix); i < out.rows(); i++, at += pitch, place += width) {
                fillRow(key, tweak, place, values, at, width);
            }
        }
    }

    private static void fillRow(long key, long tweak, long place, double[] values, int at, int width) {
        for (int j = 0; j < width; j++) {
            values[at + j] = CountedNormals.at(key, tweak, place + j);
        }
    }

    static void logProducts(Batch source, double[] results) {
        double[] values = HostRows.values(source);
        for (int matrix = 0; matrix < source.count(); matrix++) {
            LogProduct product = new LogProduct();
            for (int i = 0, at = HostRows.start(source, matrix); i < source.rows(); i++, at += HostRows.pitch(source)) {
                for (int j = 0; j < source.columns(); j++) {
                    product.times(values[at + j]);
                }
            }
            results[matrix] = product.log();
        }
    }
}
