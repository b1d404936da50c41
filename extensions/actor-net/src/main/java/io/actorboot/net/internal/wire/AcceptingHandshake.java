package io.actorboot.net.internal.wire;

import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.ProtocolViolationException;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.net.spi.Pipe;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The acceptor's side of the handshake. It answers the hello with a challenge, checks the proof, and then sends a
 * welcome or a refusal.
 */
public final class AcceptingHandshake extends Handshake {

    private static final int MAX_NAME = 255;
    private static final Pattern NODE_NAME = Pattern.compile("[^@]+@[^@]+");

    private final String ownName;
    private final Callback callback;
    private byte @Nullable [] transcript;
    private String peerName = "";

    /** Whether a failure at this point is part of normal operation, and so is not logged as a warning. */
    private boolean harmless = true;

    public AcceptingHandshake(Pipe pipe, String cookie, String ownName, Callback callback) {
        super(pipe, cookie);
        this.ownName = ownName;
        this.callback = callback;
    }

    @Override
    public void onBytesRead(int bytes) {
        harmless = false; // only a probe that disconnects without sending anything is harmless
    }

    @Override
    public void onFrame(int type, ByteReader content) {
        if (transcript == null) {
            expect(Frames.HELLO, type);
            onHello(content);
        } else if (type == Frames.REFUSAL) {
            harmless = true;
            channel.closed("it has withdrawn");
        } else {
            expect(Frames.PROOF, type);
            onProof(transcript, content);
        }
    }

    private void onHello(ByteReader content) {
        ByteWriter signedBytes = new ByteWriter(256).raw(content.array(), content.position(), content.remaining());
        if (content.remaining() < MAGIC.length || !Arrays.equals(MAGIC, content.raw(MAGIC.length))) {
            throw new ProtocolViolationException(WRONG_PROTOCOL);
        }
        int lowest = content.u8();
        int highest = content.u8();
        if (lowest > VERSION || highest < VERSION) {
            refuse(
                    HandshakeRefusal.VERSION,
                    "it speaks versions " + lowest + " to " + highest + " of the protocol, and this node " + VERSION);
            return;
        }
        content.raw(NONCE_BYTES);
        String name = content.text(MAX_NAME);
        String requestedName = content.text(MAX_NAME);
        peerName = SafeText.sanitize(name);
        if (!requestedName.equals(ownName)) {
            refuse(HandshakeRefusal.NAME, "it asks for the name " + SafeText.sanitize(requestedName));
        } else if (!peerName.equals(name)
                || name.equals(ownName)
                || !NODE_NAME.matcher(name).matches()) {
            refuse(HandshakeRefusal.NAME, "its own name is malformed, or is this node's");
        } else {
            ByteWriter challenge = new ByteWriter(NONCE_BYTES + 1).u8(VERSION).raw(ownNonce);
            transcript = signedBytes.raw(challenge.toArray()).toArray();
            channel.send(Frames.CHALLENGE, challenge);
        }
    }

    private void onProof(byte[] signedBytes, ByteReader content) {
        LinkParameters peerParameters = verify(Frames.PROOF, signedBytes, content);
        if (peerParameters == null) {
            refuse(HandshakeRefusal.COOKIE, HandshakeRefusal.COOKIE.text);
            return;
        }
        finish();
        HandshakeRefusal refusal = callback.admit(
                peerName,
                peerParameters,
                channel,
                ownParameters -> channel.send(Frames.WELCOME, prove(Frames.WELCOME, signedBytes, ownParameters)));
        if (refusal != null) {
            harmless = true;
            refuse(refusal, refusal.name());
        }
    }

    private void refuse(HandshakeRefusal refusal, String reason) {
        channel.send(Frames.REFUSAL, new ByteWriter(2).u8(refusal.ordinal()).u8(VERSION));
        channel.closed(reason);
    }

    @Override
    public void onClosed(String reason) {
        finish();
        String who = peerName.isEmpty() ? "a peer" : "'" + peerName + "'";
        callback.failed(who + " at " + channel.pipe.address(), reason, harmless && !reason.contains("TLS"));
    }

    /** Decides whether to admit a peer, and is told when the handshake fails. */
    public interface Callback {

        /**
         * Called when the peer has proved that it knows the cookie. To admit the peer, call {@code welcome}, hand the
         * channel over to a link, and return null.
         */
        @Nullable
        HandshakeRefusal admit(
                String peerName, LinkParameters peerParameters, FrameChannel wire, Consumer<LinkParameters> welcome);

        void failed(String who, String reason, boolean harmless);
    }
}
