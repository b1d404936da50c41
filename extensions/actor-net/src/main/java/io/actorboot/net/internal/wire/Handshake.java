package io.actorboot.net.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.Cancellable;
import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.bytes.Cursor;
import io.actorboot.net.internal.bytes.Malformed;
import io.actorboot.net.spi.Pipe;
import io.actorboot.spi.TimeSource;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Duration;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * One side of the exchange by which two nodes prove their cookie. The dialler proves first, so that a stranger who
 * dials gets nothing to guess a cookie from. Terms are read only after their proof has been checked.
 */
public abstract sealed class Handshake implements Wire.Receiver permits DiallingHandshake, AcceptingHandshake {

    public static final Duration TIMEOUT = Duration.ofSeconds(5);

    static final String NOT_A_NODE = "it does not speak Actor Boot's protocol";
    static final byte[] MAGIC = "ActorBoot".getBytes(UTF_8);
    static final int VERSION = 1;
    static final int NONCE_BYTES = 32;

    private static final int PROOF_BYTES = 32;
    private static final String HMAC = "HmacSHA256";
    private static final SecureRandom RANDOM = new SecureRandom();

    final Wire wire;
    final byte[] ownNonce = new byte[NONCE_BYTES];

    private final String cookie;
    private @Nullable Cancellable timer;
    private boolean over;

    Handshake(Pipe pipe, String cookie) {
        this.wire = new Wire(pipe, this);
        this.cookie = cookie;
        RANDOM.nextBytes(ownNonce);
    }

    /** Any thread. */
    public final void start(TimeSource time) {
        wire.pipe.execute(() -> {
            timer = time.schedule(TIMEOUT.toNanos(), () -> giveUp("the handshake did not finish within 5 s"));
            wire.pipe.start(wire);
            begin();
        });
    }

    /** Any thread. It does nothing once the handshake is over. */
    public final void giveUp(String reason) {
        wire.pipe.execute(() -> {
            if (!over) {
                wire.closed(reason);
            }
        });
    }

    void begin() {}

    final void finish() {
        over = true;
        if (timer != null) {
            timer.cancel();
        }
    }

    static void expect(int wanted, int type) {
        if (type != wanted) {
            throw new Malformed(NOT_A_NODE);
        }
    }

    /** The content of a proof or a welcome. The transcript is the content of the hello and of the challenge. */
    final Bytes prove(int frame, byte[] transcript, Terms terms) {
        byte[] encoded = terms.encode();
        return new Bytes(96).raw(mac(frame, transcript, encoded)).raw(encoded);
    }

    /** Returns null if the proof is wrong. */
    final @Nullable Terms verify(int frame, byte[] transcript, Cursor content) {
        byte[] proof = content.raw(PROOF_BYTES);
        byte[] encoded = content.raw(content.remaining());
        return MessageDigest.isEqual(proof, mac(frame, transcript, encoded)) ? Terms.decode(encoded) : null;
    }

    private byte[] mac(int frame, byte[] transcript, byte[] terms) {
        byte[] certificate = wire.pipe.certificate();
        Bytes signed = new Bytes(512)
                .u8(frame)
                .varint(transcript.length)
                .raw(transcript)
                .varint(certificate.length)
                .raw(certificate)
                .raw(terms);
        try {
            Mac mac = Mac.getInstance(HMAC);
            mac.init(new SecretKeySpec(cookie.getBytes(UTF_8), HMAC));
            return mac.doFinal(signed.toArray());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has " + HMAC, e);
        }
    }
}
