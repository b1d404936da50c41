package io.actorboot.cli.internal.registry;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Collection;
import java.util.List;

/** What changes when a file is written, replaced or removed, or its link is pointed elsewhere. */
record Stamp(Path file, List<Object> facts) {

    static List<Stamp> of(Collection<Path> files) {
        return files.stream().map(Stamp::of).toList();
    }

    static Stamp of(Path file) {
        try {
            BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
            return new Stamp(
                    file,
                    List.of(
                            now.size(),
                            now.lastModifiedTime(),
                            requireNonNullElse(now.fileKey(), ""),
                            Files.isReadable(file)));
        } catch (IOException missing) {
            return new Stamp(file, List.of());
        }
    }
}
