package io.actorboot.net.internal.wire;

import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.bytes.Cursor;
import io.actorboot.net.internal.bytes.Texts;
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

/** A body begins with a byte for its compression. A compressed one then has its plain size. */
public final class Compressor {

    static final int PLAIN = 0;

    private static final int LZ4 = 1;
    private static final int ZLIB = 2;
    private static final int GZIP = 3;

    /** No byte of LZ4 stands for more than this many. */
    private static final int BEST_LZ4_RATIO = 255;

    private Compressor() {}

    /** Returns the whole body, or null if it is to go plain. */
    public static @Nullable Bytes compress(Bytes plain, Compression how) {
        if (how.algorithm() == Compression.Algorithm.NONE || plain.size() < how.threshold()) {
            return null;
        }
        int code = how.algorithm() == Compression.Algorithm.LZ4
                ? LZ4
                : how.algorithm() == Compression.Algorithm.ZLIB ? ZLIB : GZIP;
        byte[] packed = code == LZ4 ? lz4(plain, how.level()) : deflate(plain, how.level(), code == GZIP);
        Bytes body = new Bytes(packed.length + 16).u8(code).varint(plain.size()).raw(packed);
        return body.size() < plain.size() ? body : null;
    }

    /** The pure Java one: the others need native code or unchecked memory. */
    private static byte[] lz4(Bytes plain, int level) {
        LZ4Factory factory = LZ4Factory.safeInstance();
        return (level == 1 ? factory.fastCompressor() : factory.highCompressor(level))
                .compress(plain.array(), 0, plain.size());
    }

    private static byte[] deflate(Bytes plain, int level, boolean gzip) {
        ByteArrayOutputStream packed = new ByteArrayOutputStream(plain.size() / 4);
        try (OutputStream out = gzip ? new Gzip(packed, level) : new Zlib(packed, level)) {
            out.write(plain.array(), 0, plain.size());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return packed.toByteArray();
    }

    /** Returns the plain bytes of a body, or throws {@link BadMessageException}. */
    static Cursor expand(Cursor body, int limit) {
        int code = body.u8();
        long size = code == PLAIN ? body.remaining() : body.varint();
        if (size < 0 || size > limit) {
            throw tooLarge(size, limit);
        }
        try {
            return switch (code) {
                case PLAIN -> body;
                case LZ4 -> new Cursor(unLz4(body, (int) size));
                case ZLIB, GZIP -> new Cursor(inflate(body, (int) size, code == GZIP));
                default -> throw new IOException("the compression " + code + " is not known");
            };
        } catch (IOException | LZ4Exception e) {
            throw new BadMessageException("it cannot be decompressed: " + Texts.of(e) + ".");
        }
    }

    static BadMessageException tooLarge(long size, int limit) {
        return new BadMessageException("it has " + Long.toUnsignedString(size) + " bytes, over the limit of " + limit
                + ". Send it in parts, or raise actor.network.max-message-size.");
    }

    private static byte[] unLz4(Cursor body, int size) throws IOException {
        if (size <= (long) BEST_LZ4_RATIO * body.remaining()) {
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

    private static byte[] inflate(Cursor body, int size, boolean gzip) throws IOException {
        InputStream packed = new ByteArrayInputStream(body.array(), body.position(), body.remaining());
        try (InputStream in = gzip ? new GZIPInputStream(packed) : new InflaterInputStream(packed)) {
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
