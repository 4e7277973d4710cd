package org.curvewise.io.internal.store;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The list of the files that a run wrote to a folder, with a digest of each. It is MD5, since base R has no other, and
 * it has only edits to show, not forgeries.
 *
 * @param digests by name, and empty for the files of release 0.2.0 and earlier, which were listed without
 */
public record Manifest(SortedMap<String, String> digests) {
    /** The list in a file, or an empty one if there is no such file. */
    static Manifest read(Path file) throws IOException {
        SortedMap<String, String> digests = new TreeMap<>();
        if (Files.isRegularFile(file)) {
            for (String line : Files.readAllLines(file, StandardCharsets.ISO_8859_1)) {
                String[] fields = line.split("\t", -1);
                if (StagingFolder.isPlainName(fields[0])) {
                    digests.put(fields[0], fields.length > 1 ? fields[1] : "");
                }
            }
        }
        return new Manifest(digests);
    }

    void write(Path file) throws IOException {
        StringBuilder text = new StringBuilder();
        for (Map.Entry<String, String> entry : digests.entrySet()) {
            text.append(entry.getKey() + (entry.getValue().isEmpty() ? "" : "\t" + entry.getValue()) + "\n");
        }
        Files.writeString(file, text);
    }

    /** The names that are listed without a digest. */
    List<String> unchecked() {
        return digests.keySet().stream()
                .filter(name -> "".equals(digests.get(name)))
                .toList();
    }

    /** Whether a file is listed, and still holds what was written to it. */
    boolean vouchesFor(Path file) throws IOException {
        String written = digests.getOrDefault(file.getFileName().toString(), "");
        return !written.isEmpty() && written.equals(digestOf(file));
    }

    /** The digest of a file, or empty text if it is not a plain file that can be read. */
    static String digestOf(Path file) throws IOException {
        if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS) || !Files.isReadable(file)) {
            return "";
        }
        MessageDigest digest = newDigest();
        try (InputStream in = new DigestInputStream(Files.newInputStream(file), digest)) {
            in.transferTo(OutputStream.nullOutputStream());
        }
        return text(digest);
    }

    /** A digest of no bytes yet. */
    public static MessageDigest newDigest() {
        try {
            return MessageDigest.getInstance("MD5");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("this Java lacks MD5", e);
        }
    }

    /** Finishes a digest, and spells it as the list does. */
    public static String text(MessageDigest digest) {
        return HexFormat.of().formatHex(digest.digest());
    }
}
