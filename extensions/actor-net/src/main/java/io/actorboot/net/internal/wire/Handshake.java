package io.actorboot.net.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.Cancellable;
import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.ProtocolViolationException;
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
 * One side of the handshake, in which two nodes prove to each other that they know the cookie without sending it.
 *
 * <p>The dialler sends a hello, and the acceptor answers with a challenge. Both contain a random nonce. The dialler
 * then sends a proof, and the acceptor answers with a welcome. Each of these two frames holds the sender's
 * {@link LinkParameters}, and an HMAC that is keyed with the cookie. The HMAC covers the frame type, the hello, the
 * challenge, the acceptor's TLS certificate and the parameters.
 *
 * <p>The dialler proves first, so an unknown client receives nothing from which it could guess the cookie. Parameters
 * are decoded only after their HMAC has been verified.
 */
public abstract sealed class Handshake implements FrameChannel.Receiver permits DiallingHandshake, AcceptingHandshake {

    public static final Duration TIMEOUT = Duration.ofSeconds(5);

    static final String WRONG_PROTOCOL = "it does not speak Actor Boot's protocol";
    static final byte[] MAGIC = "ActorBoot".getBytes(UTF_8);
    static final int VERSION = 1;
    static final int NONCE_BYTES = 32;

    private static final int PROOF_BYTES = 32;
    private static final String HMAC = "HmacSHA256";
    private static final SecureRandom RANDOM = new SecureRandom();

    final FrameChannel channel;
    final byte[] ownNonce = new byte[NONCE_BYTES];

    private final String cookie;
    private @Nullable Cancellable timer;
    private boolean finished;

    Handshake(Pipe pipe, String cookie) {
        this.channel = new FrameChannel(pipe, this);
        this.cookie = cookie;
        RANDOM.nextBytes(ownNonce);
    }

    /** May be called from any thread. */
    public final void start(TimeSource time) {
        channel.pipe.execute(() -> {
            timer = time.schedule(TIMEOUT.toNanos(), () -> abort("the handshake did not finish within 5 s"));
            channel.pipe.start(channel);
            begin();
        });
    }

    /** Closes the channel, unless the handshake has finished. May be called from any thread. */
    public final void abort(String reason) {
        channel.pipe.execute(() -> {
            if (!finished) {
                channel.closed(reason);
            }
        });
    }

    void begin() {}

    final void finish() {
        finished = true;
        if (timer != null) {
            timer.cancel();
        }
    }

    static void expect(int expected, int type) {
        if (type != expected) {
            throw new ProtocolViolationException(WRONG_PROTOCOL);
        }
    }

    /**
     * Returns the content of a proof or welcome frame. The transcript is the content of the hello and the challenge.
     */
    final ByteWriter prove(int frame, byte[] transcript, LinkParameters parameters) {
        byte[] encoded = parameters.encode();
        return new ByteWriter(96).raw(mac(frame, transcript, encoded)).raw(encoded);
    }

    /** Returns the peer's parameters, or null if the proof is wrong. */
    final @Nullable LinkParameters verify(int frame, byte[] transcript, ByteReader content) {
        byte[] proof = content.raw(PROOF_BYTES);
        byte[] encoded = content.raw(content.remaining());
        return MessageDigest.isEqual(proof, mac(frame, transcript, encoded)) ? LinkParameters.decode(encoded) : null;
    }

    private byte[] mac(int frame, byte[] transcript, byte[] parameters) {
        byte[] certificate = channel.pipe.certificate();
        ByteWriter signed = new ByteWriter(512)
                .u8(frame)
                .varint(transcript.length)
                .raw(transcript)
                .varint(certificate.length)
                .raw(certificate)
                .raw(parameters);
        try {
            Mac mac = Mac.getInstance(HMAC);
            mac.init(new SecretKeySpec(cookie.getBytes(UTF_8), HMAC));
            return mac.doFinal(signed.toArray());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has " + HMAC, e);
        }
    }
}
