package io.actorboot.cli.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;

/**
 * Reads a user's files of up to 1 MB, in UTF-8, UTF-16 or UTF-32 and with any line endings. The methods throw
 * {@link CommandException} on failure.
 */
public final class UserFiles {

    private static final int MAX_BYTES = 1 << 20;

    private UserFiles() {}

    public static byte[] bytes(Path file) {
        if (Files.isDirectory(file)) {
            throw new CommandException(file + " is a folder");
        }
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new CommandException(file + " is larger than 1 MB");
            }
            return bytes;
        } catch (NoSuchFileException e) {
            throw new CommandException(file + " does not exist");
        } catch (IOException e) {
            throw new CommandException(file + " cannot be read: "
                    + (e instanceof AccessDeniedException ? "permission denied" : e.getMessage()));
        }
    }

    /** Returns the text without a byte-order mark, and with every line ending converted to LF. */
    public static String text(Path file) {
        byte[] bytes = bytes(file);
        Charset charset = charsetOf(bytes);
        CharBuffer chars = CharBuffer.allocate(bytes.length);
        boolean failed =
                charset.newDecoder().decode(ByteBuffer.wrap(bytes), chars, true).isError();
        String text = chars.flip().toString().replaceFirst("^\uFEFF+", "").replaceAll("\r+\n|\r", "\n");
        if (failed) {
            throw new CommandException(file + ", line " + (text + ".").lines().count() + ": this is not " + charset
                    + ". Save the file as UTF-8");
        }
        return text;
    }

    /** Detects the encoding from the byte-order mark, or else from the zero bytes around a first ASCII character. */
    private static Charset charsetOf(byte[] bytes) {
        String head = HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 4));
        if (head.matches("0000feff|000000..")) {
            return Charset.forName("UTF-32BE");
        } else if (head.matches("fffe0000|..000000")) {
            return Charset.forName("UTF-32LE");
        } else if (head.matches("(feff|00..).*")) {
            return StandardCharsets.UTF_16BE;
        }
        return head.matches("(fffe|..00).*") ? StandardCharsets.UTF_16LE : UTF_8;
    }
}
