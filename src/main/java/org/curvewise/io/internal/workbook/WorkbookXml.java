package org.curvewise.io.internal.workbook;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.curvewise.io.internal.cells.MessageText;

/**
 * A cursor in one XML part of a workbook. It starts inside the root element. Each child that {@link #nextChild} enters
 * must be read to its end: by its own children, as text, or by {@link #skip}. Namespaces are ignored, so the strict and
 * the transitional forms of the format read alike.
 */
final class WorkbookXml implements Closeable {
    private static final int DECLARATION_BYTES = 100;
    private static final Pattern DECLARED_ENCODING = Pattern.compile("<\\?xml[^>]*encoding=[\"'](\\w[\\w-]*)");
    private static final Pattern ESCAPED_CHARACTER = Pattern.compile("_x(\\p{XDigit}{4})_");

    private final String part;
    private final InputStream in;
    private final XMLStreamReader xml;

    WorkbookXml(String part, InputStream in) throws IOException {
        this.part = part;
        this.in = in;
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        // With no DTD these limits would count only the likes of &amp;, of which a large sheet has many.
        factory.setProperty("jdk.xml.maxGeneralEntitySizeLimit", 0);
        factory.setProperty("jdk.xml.totalEntitySizeLimit", 0);
        try {
            xml = factory.createXMLStreamReader(decode(new BufferedInputStream(in)));
        } catch (XMLStreamException e) {
            throw malformed(e);
        }
        nextChild();
    }

    /** The parser could decode the bytes itself, but it prints to standard error when they are wrong. */
    private static Reader decode(InputStream in) throws IOException {
        in.mark(DECLARATION_BYTES);
        String start = new String(in.readNBytes(DECLARATION_BYTES), StandardCharsets.ISO_8859_1);
        in.reset();
        Matcher declared = DECLARED_ENCODING.matcher(start);
        Charset charset = StandardCharsets.UTF_8;
        if (start.startsWith("\u00ef\u00bb\u00bf")) {
            in.skipNBytes(3);
        } else if (start.startsWith("<\0")) {
            charset = StandardCharsets.UTF_16LE;
        } else if (start.indexOf('\0') >= 0) {
            charset = StandardCharsets.UTF_16;
        } else if (declared.lookingAt() && Charset.isSupported(declared.group(1))) {
            charset = Charset.forName(declared.group(1));
        }
        return new InputStreamReader(in, charset.newDecoder());
    }

    /** Enters the next child of the present element, or else leaves that element and returns false. */
    boolean nextChild() throws IOException {
        int event = next();
        while (event != XMLStreamConstants.START_ELEMENT && event != XMLStreamConstants.END_ELEMENT) {
            event = next();
        }
        return event == XMLStreamConstants.START_ELEMENT;
    }

    /** As {@link #nextChild()}, but skips children of other names. */
    boolean nextChild(String name) throws IOException {
        while (nextChild()) {
            if (name().equals(name)) {
                return true;
            }
            skip();
        }
        return false;
    }

    String name() {
        return xml.getLocalName();
    }

    /** An attribute of the element that was just entered, which is empty if it is absent. */
    String attribute(String name) {
        return Objects.requireNonNullElse(xml.getAttributeValue(null, name), "");
    }

    /** An attribute that counts something, if it is there. */
    int count(String name, int otherwise) throws IOException {
        String text = attribute(name);
        return text.isEmpty() ? otherwise : count(text);
    }

    /** Text of this part as a whole number that is not negative. */
    int count(String text) throws IOException {
        try {
            int count = Integer.parseInt(text.strip());
            if (count >= 0) {
                return count;
            }
        } catch (NumberFormatException e) {
            throw new IOException(notACount(text), e);
        }
        throw new IOException(notACount(text));
    }

    private String notACount(String text) {
        return "the part " + MessageText.quote(part) + " has " + MessageText.quote(text) + " in place of a count";
    }

    /** Leaves the present element. */
    void skip() throws IOException {
        int depth = 1;
        while (depth > 0) {
            depth += nextChild() ? 1 : -1;
        }
    }

    /** The text of the present element, which it leaves. */
    String text() throws IOException {
        try {
            return unescape(xml.getElementText());
        } catch (XMLStreamException e) {
            throw malformed(e);
        }
    }

    /** The text of a string that may be in runs of several fonts. Its guide to pronunciation is left out. */
    String richText() throws IOException {
        StringBuilder text = new StringBuilder();
        while (nextChild()) {
            if (name().equals("t")) {
                text.append(text());
            } else if (name().equals("r")) {
                while (nextChild("t")) {
                    text.append(text());
                }
            } else {
                skip();
            }
        }
        return text.toString();
    }

    /** Characters that XML cannot hold are written in the form {@code _x000D_}. */
    private static String unescape(String text) {
        return text.contains("_x")
                ? ESCAPED_CHARACTER
                        .matcher(text)
                        .replaceAll(code ->
                                Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 16))))
                : text;
    }

    private int next() throws IOException {
        try {
            return xml.next();
        } catch (XMLStreamException e) {
            throw malformed(e);
        }
    }

    private IOException malformed(XMLStreamException cause) {
        return new IOException("the part " + MessageText.quote(part) + " is not well-formed XML", cause);
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
