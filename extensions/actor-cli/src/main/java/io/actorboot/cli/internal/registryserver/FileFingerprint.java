package io.actorboot.cli.internal.registryserver;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Collection;
import java.util.List;

/**
 * The attributes that change when a file is written, replaced or removed, or when its symbolic link gets a new target.
 */
record FileFingerprint(Path file, List<Object> attributes) {

    static List<FileFingerprint> of(Collection<Path> files) {
        return files.stream().map(FileFingerprint::of).toList();
    }

    static FileFingerprint of(Path file) {
        try {
            BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
            return new FileFingerprint(
                    file,
                    List.of(
                            now.size(),
                            now.lastModifiedTime(),
                            requireNonNullElse(now.fileKey(), ""),
                            Files.isReadable(file)));
        } catch (IOException missing) {
            return new FileFingerprint(file, List.of());
        }
    }
}
