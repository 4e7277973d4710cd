package org.curvewise.io.internal.workbook;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.curvewise.InputException;
import org.curvewise.io.internal.cells.BoundedInput;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.SizeLimits;

/** The zip archive that holds a workbook's parts, and the links between them, as in ECMA-376 part 2. */
final class WorkbookArchive implements Closeable {
    /** A link from one part to another, whose type ends in a word such as {@code /styles}. */
    record Link(String id, String type, String part) {}

    private final ZipFile zip;
    private final Map<String, ZipEntry> unchecked = new HashMap<>();
    private final Map<String, ZipEntry> entries = new HashMap<>();
    private long unpackedBytes;

    WorkbookArchive(Path file) throws IOException {
        // Every byte is a letter in this encoding, so an oddly named picture cannot stop the reading.
        zip = new ZipFile(file.toFile(), StandardCharsets.ISO_8859_1);
        try {
            Collections.list(zip.entries()).forEach(entry -> entries.put(key(entry.getName()), entry));
        } catch (IllegalArgumentException e) {
            zip.close();
            throw new IOException("a part's name is not text", e);
        }
        unchecked.putAll(entries);
    }

    boolean has(String part) {
        return entries.containsKey(key(part));
    }

    /** Opens a part, once it is known to be whole. */
    WorkbookXml open(String part) throws IOException {
        ZipEntry entry = entries.get(key(part));
        if (entry == null) {
            throw new ZipException("it lacks the part " + MessageText.quote(part));
        }
        if (unchecked.remove(key(part)) != null) {
            check(entry);
        }
        return new WorkbookXml(part, zip.getInputStream(entry));
    }

    /** The links from a part, or from the archive itself if the name is empty. */
    List<Link> links(String part) throws IOException {
        String folder = part.substring(0, part.lastIndexOf('/') + 1);
        String list = folder + "_rels/" + part.substring(folder.length()) + ".rels";
        List<Link> links = new ArrayList<>();
        if (has(list)) {
            try (WorkbookXml xml = open(list)) {
                while (xml.nextChild()) {
                    String target = xml.attribute("Target");
                    links.add(new Link(
                            xml.attribute("Id"),
                            xml.attribute("Type"),
                            target.startsWith("/") ? target : folder + target));
                    xml.skip();
                }
            }
        }
        return links;
    }

    /** The part that the first link of a type leads to, or else the part that usually has that job. */
    static String linked(List<Link> links, String type, String usual) {
        return links.stream()
                .filter(link -> link.type().endsWith("/" + type))
                .map(Link::part)
                .findFirst()
                .orElse(usual);
    }

    /** Unpacks a part, since its declared size may be false, and {@link ZipFile} does not compare checksums. */
    private void check(ZipEntry entry) throws IOException {
        CRC32 checksum = new CRC32();
        try (InputStream part = new CheckedInputStream(zip.getInputStream(entry), checksum)) {
            unpackedBytes +=
                    new BoundedInput(part, SizeLimits.WORKBOOK_BYTES).transferTo(OutputStream.nullOutputStream());
        }
        InputException.require(
                unpackedBytes <= SizeLimits.WORKBOOK_BYTES,
                "the workbook unpacks to more than the limit of " + (SizeLimits.WORKBOOK_BYTES >> 20)
                        + " MB; save it as CSV");
        if (checksum.getValue() != entry.getCrc()) {
            throw new ZipException("the checksum of " + MessageText.quote(entry.getName()) + " does not match");
        }
    }

    /** One spelling for a part's name, in which programs vary the letter case, the slashes and the route. */
    private static String key(String name) {
        Deque<String> steps = new ArrayDeque<>();
        for (String step : name.toLowerCase(Locale.ROOT).replace("%20", " ").split("[/\\\\]", -1)) {
            if (step.equals("..")) {
                steps.pollLast();
            } else if (!step.isEmpty() && !step.equals(".")) {
                steps.add(step);
            }
        }
        return String.join("/", steps);
    }

    @Override
    public void close() throws IOException {
        zip.close();
    }
}
