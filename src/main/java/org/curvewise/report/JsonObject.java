package org.curvewise.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.io.CharacterEscapes;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.jspecify.annotations.Nullable;

/** A JSON object for a report's scripts. Its entries keep their order. */
final class JsonObject {
    /** The code of a missing number. The others count steps from the least. */
    private static final int MISSING = 0xffff;

    private static final int LONGEST_TEXT = 600;

    private final Map<String, Object> entries = new LinkedHashMap<>();

    /** Adds text, a boolean, a number, a {@code double[]}, a node, or a list of these. */
    JsonObject put(String name, Object value) {
        entries.put(name, value);
        return this;
    }

    /** Adds numbers that are only drawn. They keep 16 bits of their range, which is finer than any screen. */
    JsonObject plot(String name, double[] values) {
        double least = Double.POSITIVE_INFINITY;
        double most = Double.NEGATIVE_INFINITY;
        for (double value : values) {
            if (Double.isFinite(value)) {
                least = Math.min(least, value);
                most = Math.max(most, value);
            }
        }
        double step = most > least ? (most - least) / (MISSING - 1) : 1;
        ByteBuffer codes = ByteBuffer.allocate(Short.BYTES * values.length);
        for (double value : values) {
            codes.putShort((short) (Double.isFinite(value) ? (int) ((value - least) / step + 0.5) : MISSING));
        }
        return put(name, new JsonObject().put("least", least).put("step", step).put("codes", codes.array()));
    }

    /** Adds those of the first so many positions that are chosen, at one bit each. The page reads them as a list. */
    JsonObject positions(String name, int count, IntPredicate chosen) {
        BitSet bits = new BitSet(count);
        IntStream.range(0, count).filter(chosen).forEach(bits::set);
        return put(name, new JsonObject().put("bits", bits.toByteArray()));
    }

    /** Adds {@code mean}, {@code lower} and {@code upper} at some positions. */
    JsonObject estimates(List<Estimate> all, int[] positions) {
        return estimates(all, positions, value -> value);
    }

    /** Likewise, after a rising transformation. */
    JsonObject estimates(List<Estimate> all, int[] positions, DoubleUnaryOperator transform) {
        double[][] parts = new double[3][positions.length];
        for (int i = 0; i < positions.length; i++) {
            Estimate estimate = all.get(positions[i]);
            parts[0][i] = transform.applyAsDouble(estimate.mean());
            parts[1][i] = transform.applyAsDouble(estimate.lower());
            parts[2][i] = transform.applyAsDouble(estimate.upper());
        }
        return plot("mean", parts[0]).plot("lower", parts[1]).plot("upper", parts[2]);
    }

    static double[] pick(IntToDoubleFunction values, int[] positions) {
        double[] picked = new double[positions.length];
        Arrays.setAll(picked, i -> values.applyAsDouble(positions[i]));
        return picked;
    }

    /** Writes JSON in which no text can end the script element that holds it. */
    void write(OutputStream out) throws IOException {
        try (JsonGenerator json = new JsonFactory()
                .disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET)
                .createGenerator(out)) {
            json.setCharacterEscapes(new WithoutTags());
            write(this, json);
        }
    }

    private static void write(Object value, JsonGenerator json) throws IOException {
        if (value instanceof JsonObject node) {
            json.writeStartObject();
            for (Map.Entry<String, Object> entry : node.entries.entrySet()) {
                json.writeFieldName(entry.getKey());
                write(entry.getValue(), json);
            }
            json.writeEndObject();
        } else if (value instanceof List<?> list) {
            json.writeStartArray();
            for (Object item : list) {
                write(item, json);
            }
            json.writeEndArray();
        } else if (value instanceof double[] numbers) {
            write(Arrays.stream(numbers).boxed().toList(), json);
        } else if (value instanceof byte[] bytes) {
            json.writeString(Base64.getEncoder().encodeToString(bytes));
        } else if (value instanceof String text) {
            json.writeString(text.length() > LONGEST_TEXT ? text.substring(0, LONGEST_TEXT) + "…" : text);
        } else {
            json.writeObject(value instanceof Double number && !Double.isFinite(number) ? null : value);
        }
    }

    private static final class WithoutTags extends CharacterEscapes {
        private static final long serialVersionUID = 1L;

        @Override
        public int[] getEscapeCodesForAscii() {
            int[] codes = standardAsciiEscapesForJSON();
            codes['<'] = ESCAPE_STANDARD;
            return codes;
        }

        @Override
        public @Nullable SerializableString getEscapeSequence(int letter) {
            return null;
        }
    }
}
