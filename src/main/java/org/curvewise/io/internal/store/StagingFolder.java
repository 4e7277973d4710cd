package org.curvewise.io.internal.store;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Set;

/**
 * The hidden folder, inside a folder of results, where files wait until all are complete.
 *
 * <p>Publishing only renames. If a rename fails, the earlier ones are undone. If the process dies among them, the next
 * one to open the folder finishes them. The summary leaves first and arrives last, so it never stands beside a mixture.
 * Only files that the folder's {@link Manifest} vouches for are removed.
 */
public final class StagingFolder {
    public static final String NAME = ".curvewise-partial";
    public static final String MANIFEST = ".curvewise";
    public static final String SUMMARY = "summary.json";

    private final Path folder;
    private final Path root;
    private final Path fresh;
    private final Path retired;
    private final Path manifest;
    private final Deque<Move> moves = new ArrayDeque<>();

    public StagingFolder(Path folder) {
        this.folder = folder;
        this.root = folder.resolve(NAME);
        this.fresh = root.resolve("new");
        this.retired = root.resolve("old");
        this.manifest = root.resolve("manifest");
    }

    /** Whether a name is that of a visible file, with no way out of its folder. */
    public static boolean isPlainName(String name) {
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            if (c > 'z' || (!Character.isLetterOrDigit(c) && "._-".indexOf(c) < 0)) {
                return false;
            }
        }
        return !name.isEmpty() && name.charAt(0) != '.';
    }

    /** Finishes or discards what an earlier process left, and makes room for new files. */
    public void prepare() throws IOException {
        if (Files.isDirectory(retired, LinkOption.NOFOLLOW_LINKS)
                && Files.isDirectory(fresh, LinkOption.NOFOLLOW_LINKS)) {
            swap();
        }
        clear();
        Files.createDirectory(fresh);
    }

    public Path file(String name) {
        return fresh.resolve(name);
    }

    /**
     * Puts the new files in place of the old, and returns a note on each file that had to be moved aside.
     *
     * @param inputs the digests of what the run read, which stays even if an earlier run wrote it
     */
    public List<String> publish(Manifest written, Set<String> inputs) throws IOException {
        Manifest earlier = Manifest.read(folder.resolve(MANIFEST));
        boolean changed = earlier.digests().values().removeAll(inputs);
        for (String name : earlier.unchecked()) {
            if (inputs.contains(Manifest.digestOf(folder.resolve(name)))) {
                changed |= earlier.digests().remove(name) != null;
            }
        }
        if (changed) {
            earlier.write(manifest);
            Files.move(manifest, folder.resolve(MANIFEST), StandardCopyOption.ATOMIC_MOVE);
        }
        written.write(manifest);
        Files.createDirectory(retired);
        moves.clear();
        try {
            return swap();
        } catch (IOException e) {
            while (!moves.isEmpty()) {
                Move move = moves.pop();
                Files.move(move.to, move.from);
            }
            Files.delete(retired);
            throw e;
        }
    }

    /** Whether publishing stopped half-way, so that the files here are still needed. */
    public boolean isHalfPublished() throws IOException {
        return Files.isDirectory(retired)
                && Files.isDirectory(fresh)
                && !names(fresh).isEmpty();
    }

    /** Removes all files that wait or were replaced. */
    public void clear() throws IOException {
        for (Path part : List.of(retired, fresh)) {
            if (Files.isDirectory(part, LinkOption.NOFOLLOW_LINKS)) {
                for (String name : names(part)) {
                    Files.delete(part.resolve(name));
                }
            }
            Files.deleteIfExists(part);
        }
        Files.deleteIfExists(manifest);
    }

    public static List<String> names(Path folder) throws IOException {
        List<String> names = new ArrayList<>();
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
            for (Path file : files) {
                names.add(file.getFileName().toString());
            }
        }
        Collections.sort(names);
        return names;
    }

    private List<String> swap() throws IOException {
        List<String> notes = new ArrayList<>();
        if (Files.exists(manifest)) {
            retire(notes);
            move(manifest, folder.resolve(MANIFEST));
        }
        List<String> names = names(fresh);
        if (names.remove(SUMMARY)) {
            names.add(SUMMARY);
        }
        Manifest written = Manifest.read(folder.resolve(MANIFEST));
        for (String name : names) {
            if (written.vouchesFor(folder.resolve(name))) {
                move(folder.resolve(name), retired.resolve(name));
            } else if (Files.exists(folder.resolve(name), LinkOption.NOFOLLOW_LINKS)) {
                notes.add(name + " is an input, or is not as Curvewise wrote it, and is now " + moveAside(name));
            }
            move(fresh.resolve(name), folder.resolve(name));
        }
        return notes;
    }

    /** Takes away the results now in the folder: the summary first, and their list last. */
    private void retire(List<String> notes) throws IOException {
        Manifest earlier = Manifest.read(folder.resolve(MANIFEST));
        List<String> names = new ArrayList<>(earlier.digests().keySet());
        names.sort(Comparator.comparing(name -> !name.equals(SUMMARY)));
        List<String> unchecked = new ArrayList<>();
        for (String name : names) {
            if (earlier.vouchesFor(folder.resolve(name))) {
                move(folder.resolve(name), retired.resolve(name));
            } else if (earlier.unchecked().contains(name) && Files.isRegularFile(folder.resolve(name))) {
                unchecked.add(moveAside(name));
            }
        }
        if (!unchecked.isEmpty()) {
            notes.add("an earlier release wrote the results that were here, and left no way to tell whether they have"
                    + " been edited, so they are kept as " + unchecked.get(0) + " and the like");
        }
        if (Files.isRegularFile(folder.resolve(MANIFEST), LinkOption.NOFOLLOW_LINKS)) {
            if (names.stream().anyMatch(name -> name.matches(".+\\.(csv|json)"))) {
                move(folder.resolve(MANIFEST), retired.resolve(MANIFEST));
            } else {
                notes.add(MANIFEST + " was no list of results, and is kept as " + moveAside(MANIFEST));
            }
        }
    }

    /** Renames a file, and returns its new name. */
    private String moveAside(String name) throws IOException {
        int copy = 1;
        while (Files.exists(folder.resolve("kept-" + copy + "-" + name), LinkOption.NOFOLLOW_LINKS)) {
            copy++;
        }
        move(folder.resolve(name), folder.resolve("kept-" + copy + "-" + name));
        return "kept-" + copy + "-" + name;
    }

    private void move(Path from, Path to) throws IOException {
        Files.move(from, to);
        moves.push(new Move(from, to));
    }

    private record Move(Path from, Path to) {}
}
