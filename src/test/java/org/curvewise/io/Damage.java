package org.curvewise.io;

import java.io.ByteArrayOutputStream;
import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.curvewise.FitState;

/** Seeded harm, of the kinds that disks, transfers, editors and faulty programs do. */
final class Damage {
    private static final Pattern WORD = Pattern.compile("[\\w.:#/-]+");
    private static final List<String> ODD_WORDS = List.of(
            "",
            "0",
            "-1",
            "2147483647",
            "99999999999999999999",
            "1e308",
            "1e999999999999",
            "NaN",
            "XFD1048576",
            "0000-00-00",
            "9999-12-31T23:59:59.9999",
            "99999999999999999999:59",
            "-0:61",
            "P99999999999D",
            "[h",
            "\"",
            "\n",
            "\0",
            "\ud83d\ude00",
            "x".repeat(40_000));

    private final Random random;

    Damage(long seed) {
        random = new Random(seed);
    }

    <T> T oneOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** Cuts the bytes short, or changes, blanks, drops or repeats some of them. */
    byte[] toBytes(byte[] bytes) {
        int start = random.nextInt(bytes.length);
        int length = Math.min(1 + random.nextInt(1 << random.nextInt(8)), bytes.length - start);
        byte[] span = Arrays.copyOfRange(bytes, start, start + length);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(bytes, 0, start);
        switch (random.nextInt(6)) {
            case 0 -> {
                return out.toByteArray();
            }
            case 1 -> span[0] ^= (byte) (1 << random.nextInt(8));
            case 2 -> random.nextBytes(span);
            case 3 -> Arrays.fill(span, (byte) 0);
            case 4 -> span = new byte[0];
            default -> {
                for (int copies = 1 << random.nextInt(11); copies > 0; copies--) {
                    out.writeBytes(span);
                }
            }
        }
        out.writeBytes(span);
        out.write(bytes, start + length, bytes.length - start - length);
        return out.toByteArray();
    }

    /** Puts odd words, or others of the same text, in place of a few. That often leaves the syntax whole. */
    String toWords(String text) {
        String damaged = text;
        for (int left = 1 + random.nextInt(3); left > 0; left--) {
            List<MatchResult> words = WORD.matcher(damaged).results().toList();
            MatchResult word = oneOf(words);
            String other =
                    random.nextBoolean() ? oneOf(ODD_WORDS) : oneOf(words).group();
            damaged = damaged.substring(0, word.start()) + other + damaged.substring(word.end());
        }
        return damaged;
    }

    /** Drops one array of a fit, changes its length, or puts an odd value in it. */
    FitState toArrays(FitState state) {
        String victim = oneOf(List.copyOf(state.entries().keySet()));
        FitState damaged = new FitState();
        state.entries().forEach((name, array) -> {
            if (!name.equals(victim)) {
                damaged.put(name, array);
            } else if (random.nextInt(8) > 0) {
                damaged.put(name, toArray(array));
            }
        });
        return damaged;
    }

    private Object toArray(Object array) {
        int length = Array.getLength(array);
        boolean resized = length > 0 && random.nextBoolean();
        int kept = resized ? oneOf(List.of(0, length / 2, length - 1, length + 1)) : length;
        Object copy = Array.newInstance(array.getClass().getComponentType(), kept);
        for (int i = 0; i < kept; i++) {
            Array.set(copy, i, Array.get(array, i % length));
        }
        if (!resized && length > 0) {
            Array.set(copy, random.nextInt(length), oddValue(array));
        }
        return copy;
    }

    private Object oddValue(Object array) {
        if (array instanceof int[]) {
            return oneOf(List.of(-1, 0, 1, 1000, 100_000_000, Integer.MAX_VALUE));
        }
        return array instanceof String[]
                ? oneOf(ODD_WORDS)
                : oneOf(List.of(0f, -1f, 1e30f, Float.NaN, Float.POSITIVE_INFINITY));
    }
}
