package io.actorboot.net.internal.wire;

import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Compression;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.InflaterInputStream;
import net.jpountz.lz4.LZ4Exception;
import net.jpountz.lz4.LZ4Factory;
import org.jspecify.annotations.Nullable;

/**
 * Compresses and decompresses packet bodies. The first byte of a body identifies the algorithm. In a compressed body,
 * the uncompressed size follows that byte.
 */
public final class Compressor {

    static final int PLAIN = 0;

    private static final int LZ4 = 1;
    private static final int ZLIB = 2;
    private static final int GZIP = 3;

    /** One byte of LZ4 data expands to at most this many bytes. */
    private static final int MAX_LZ4_RATIO = 255;

    private Compressor() {}

    /** Returns the complete compressed body, or null if the body should be sent uncompressed. */
    public static @Nullable ByteWriter compress(ByteWriter plain, Compression compression) {
        if (compression.algorithm() == Compression.Algorithm.NONE || plain.size() < compression.threshold()) {
            return null;
        }
        int code = compression.algorithm() == Compression.Algorithm.LZ4
                ? LZ4
                : compression.algorithm() == Compression.Algorithm.ZLIB ? ZLIB : GZIP;
        byte[] compressed =
                code == LZ4 ? lz4(plain, compression.level()) : deflate(plain, compression.level(), code == GZIP);
        ByteWriter body = new ByteWriter(compressed.length + 16)
                .u8(code)
                .varint(plain.size())
                .raw(compressed);
        return body.size() < plain.size() ? body : null;
    }

    /**
     * Uses the pure Java implementation, because the other implementations need native code or unchecked memory access.
     */
    private static byte[] lz4(ByteWriter plain, int level) {
        LZ4Factory factory = LZ4Factory.safeInstance();
        return (level == 1 ? factory.fastCompressor() : factory.highCompressor(level))
                .compress(plain.array(), 0, plain.size());
    }

    private static byte[] deflate(ByteWriter plain, int level, boolean gzip) {
        ByteArrayOutputStream compressed = new ByteArrayOutputStream(plain.size() / 4);
        try (OutputStream out = gzip ? new Gzip(compressed, level) : new Zlib(compressed, level)) {
            out.write(plain.array(), 0, plain.size());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return compressed.toByteArray();
    }

    /** Returns the uncompressed bytes of a body, or throws {@link BadMessageException}. */
    static ByteReader decompress(ByteReader body, int limit) {
        int code = body.u8();
        long size = code == PLAIN ? body.remaining() : body.varint();
        if (size < 0 || size > limit) {
            throw tooLarge(size, limit);
        }
        try {
            return switch (code) {
                case PLAIN -> body;
                case LZ4 -> new ByteReader(decompressLz4(body, (int) size));
                case ZLIB, GZIP -> new ByteReader(inflate(body, (int) size, code == GZIP));
                default -> throw new IOException("the compression " + code + " is not known");
            };
        } catch (IOException | LZ4Exception e) {
            throw new BadMessageException("it cannot be decompressed: " + SafeText.rootMessage(e) + ".");
        }
    }

    static BadMessageException tooLarge(long size, int limit) {
        return new BadMessageException("it has " + Long.toUnsignedString(size) + " bytes, over the limit of " + limit
                + ". Send it in parts, or raise actor.network.max-message-size.");
    }

    private static byte[] decompressLz4(ByteReader body, int size) throws IOException {
        if (size <= (long) MAX_LZ4_RATIO * body.remaining()) {
            byte[] plain = new byte[size];
            if (LZ4Factory.safeInstance()
                            .safeDecompressor()
                            .decompress(body.array(), body.position(), body.remaining(), plain, 0, size)
                    == size) {
                return plain;
            }
        }
        throw wrongSize();
    }

    private static byte[] inflate(ByteReader body, int size, boolean gzip) throws IOException {
        InputStream compressed = new ByteArrayInputStream(body.array(), body.position(), body.remaining());
        try (InputStream in = gzip ? new GZIPInputStream(compressed) : new InflaterInputStream(compressed)) {
            byte[] plain = in.readNBytes(size);
            if (plain.length < size || in.read() >= 0) {
                throw wrongSize();
            }
            return plain;
        }
    }

    private static IOException wrongSize() {
        return new IOException("it is not of the size that it says");
    }

    private static final class Zlib extends DeflaterOutputStream {

        Zlib(OutputStream out, int level) {
            super(out);
            def.setLevel(level);
        }
    }

    private static final class Gzip extends GZIPOutputStream {

        Gzip(OutputStream out, int level) throws IOException {
            super(out);
            def.setLevel(level);
        }
    }
}
