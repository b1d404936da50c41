package io.actorboot.net.testing.faults;

import java.io.BufferedReader;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

/**
 * A counter in a file that all nodes append to, which stands for a database that checks fencing tokens. A line is
 * accepted unless one with a higher token stands before it. It takes no lock, which a frozen node could keep.
 */
final class Register {

    static final String CLAIM = "claim";

    private final File file;
    private final long token;
    private final String owner;
    private long position;
    private long highest;
    private long value;

    /** Shuts out earlier owners, and reads what they have written. */
    Register(Path file, long token, String owner) throws IOException {
        this.file = file.toFile();
        this.token = token;
        this.owner = owner;
        append(CLAIM);
    }

    /** Writes the value that this owner has in memory, plus one. Returns that, or 0 if it is fenced off. */
    long add(String operation) throws IOException {
        return append(operation) ? value : 0;
    }

    private boolean append(String operation) throws IOException {
        Line own = new Line(token, owner, operation, operation.equals(CLAIM) ? 0 : value + 1);
        try (OutputStream out = new FileOutputStream(file, true)) {
            out.write((own + "\n").getBytes(StandardCharsets.UTF_8));
        }
        try (InputStream in = new FileInputStream(file)) {
            in.skipNBytes(position);
            BufferedReader lines = new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8));
            while (true) {
                String text = lines.readLine();
                position += text.length() + 1;
                Line line = Line.parse(text);
                boolean accepted = line.token() >= highest;
                highest = Math.max(highest, line.token());
                // As a real owner does, it trusts its memory once it has loaded.
                if (accepted && line.value() > 0 && (operation.equals(CLAIM) || line.equals(own))) {
                    value = line.value();
                }
                if (line.equals(own)) {
                    return accepted;
                }
            }
        }
    }

    record Line(long token, String owner, String operation, long value) {

        static Line parse(String text) {
            String[] words = text.split(" ");
            return new Line(Long.parseLong(words[0]), words[1], words[2], Long.parseLong(words[3]));
        }

        @Override
        public String toString() {
            return token + " " + owner + " " + operation + " " + value;
        }
    }
}
