package io.actorboot.net.testing.faults;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** A file that other JVMs append lines to. Each line is parsed once, so a test can look at the file often. */
final class GrowingFile<T> {

    private final Path file;
    private final Function<String, T> parser;
    private final List<T> lines = new ArrayList<>();
    private long position;

    GrowingFile(Path file, Function<String, T> parser) {
        this.file = file;
        this.parser = parser;
    }

    /** Returns all lines that are complete by now. */
    List<T> lines() throws IOException {
        if (Files.exists(file)) {
            try (InputStream in = new FileInputStream(file.toFile())) {
                in.skipNBytes(position);
                String text = new String(in.readAllBytes(), StandardCharsets.ISO_8859_1);
                int end = text.lastIndexOf('\n') + 1;
                text.substring(0, end).lines().map(parser).forEach(lines::add);
                position += end;
            }
        }
        return List.copyOf(lines);
    }
}
