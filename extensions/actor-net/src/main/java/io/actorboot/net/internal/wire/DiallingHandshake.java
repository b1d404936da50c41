package io.actorboot.net.internal.wire;

import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.ProtocolViolationException;
import io.actorboot.net.spi.Pipe;
import org.jspecify.annotations.Nullable;

/**
 * The dialler's side of the handshake. It sends the hello, answers the challenge with a proof of the cookie, and checks
 * the acceptor's proof in the welcome.
 */
public final class DiallingHandshake extends Handshake {

    private final Callback callback;
    private final ByteWriter transcript = new ByteWriter(256);
    private boolean challenged;
    private @Nullable HandshakeRefusal refusal;

    public DiallingHandshake(Pipe pipe, String cookie, String ownName, String peerName, Callback callback) {
        super(pipe, cookie);
        this.callback = callback;
        transcript
                .raw(MAGIC)
                .u8(VERSION)
                .u8(VERSION)
                .raw(ownNonce)
                .text(ownName)
                .text(peerName);
    }

    @Override
    void begin() {
        channel.send(Frames.HELLO, transcript);
    }

    @Override
    public void onFrame(int type, ByteReader content) {
        if (type == Frames.REFUSAL) {
            int code = content.u8();
            refusal = code < HandshakeRefusal.values().length
                    ? HandshakeRefusal.values()[code]
                    : HandshakeRefusal.UNKNOWN;
            channel.closed(refusal.text
                    + (refusal == HandshakeRefusal.VERSION ? ": " + content.u8() + ", not " + VERSION : ""));
        } else if (!challenged) {
            expect(Frames.CHALLENGE, type);
            expect(VERSION, content.u8());
            challenged = true;
            transcript.u8(VERSION).raw(content.raw(NONCE_BYTES));
            LinkParameters ownParameters = callback.commit();
            if (ownParameters == null) {
                channel.send(Frames.REFUSAL, new ByteWriter(1).u8(HandshakeRefusal.CROSSED.ordinal()));
                channel.closed("the link is not needed any more");
            } else {
                channel.send(Frames.PROOF, prove(Frames.PROOF, transcript.toArray(), ownParameters));
            }
        } else {
            expect(Frames.WELCOME, type);
            LinkParameters peerParameters = verify(Frames.WELCOME, transcript.toArray(), content);
            if (peerParameters == null) {
                throw new ProtocolViolationException("it could not prove the cookie");
            }
            finish();
            callback.welcomed(peerParameters, channel);
        }
    }

    @Override
    public void onClosed(String reason) {
        finish();
        boolean isSilent = !challenged && refusal == null && reason.equals(Pipe.CLOSED_BY_PEER);
        callback.failed(isSilent ? reason + " without an answer, as one does that wants TLS" : reason, refusal);
    }

    /** Supplies this side's parameters, and receives the outcome of the handshake. */
    public interface Callback {

        /**
         * Called just before the proof is sent, after which the other side may accept the link. Returns this side's
         * parameters, or null to abandon the handshake.
         */
        @Nullable
        LinkParameters commit();

        /** Called on success. The implementation must hand the channel over to a link, or close it. */
        void welcomed(LinkParameters peerParameters, FrameChannel wire);

        void failed(String reason, @Nullable HandshakeRefusal refusal);
    }
}
