package io.actorboot.net.internal.wire;

import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.bytes.Cursor;
import io.actorboot.net.internal.bytes.Malformed;
import io.actorboot.net.spi.Pipe;
import org.jspecify.annotations.Nullable;

/** Says hello, proves the cookie when it is challenged, and checks the proof in the welcome. */
public final class DiallingHandshake extends Handshake {

    private final Caller caller;
    private final Bytes transcript = new Bytes(256);
    private boolean challenged;
    private @Nullable Refusal refusal;

    public DiallingHandshake(Pipe pipe, String cookie, String ownName, String peerName, Caller caller) {
        super(pipe, cookie);
        this.caller = caller;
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
        wire.send(Frames.HELLO, transcript);
    }

    @Override
    public void frame(int type, Cursor content) {
        if (type == Frames.REFUSAL) {
            int code = content.u8();
            refusal = code < Refusal.values().length ? Refusal.values()[code] : Refusal.UNKNOWN;
            wire.closed(refusal.text + (refusal == Refusal.VERSION ? ": " + content.u8() + ", not " + VERSION : ""));
        } else if (!challenged) {
            expect(Frames.CHALLENGE, type);
            expect(VERSION, content.u8());
            challenged = true;
            transcript.u8(VERSION).raw(content.raw(NONCE_BYTES));
            Terms own = caller.commit();
            if (own == null) {
                wire.send(Frames.REFUSAL, new Bytes(1).u8(Refusal.CROSSED.ordinal()));
                wire.closed("the link is not needed any more");
            } else {
                wire.send(Frames.PROOF, prove(Frames.PROOF, transcript.toArray(), own));
            }
        } else {
            expect(Frames.WELCOME, type);
            Terms theirs = verify(Frames.WELCOME, transcript.toArray(), content);
            if (theirs == null) {
                throw new Malformed("it could not prove the cookie");
            }
            finish();
            caller.welcomed(theirs, wire);
        }
    }

    @Override
    public void closed(String reason) {
        finish();
        boolean isSilent = !challenged && refusal == null && reason.equals(Pipe.CLOSED_BY_PEER);
        caller.failed(isSilent ? reason + " without an answer, as one does that wants TLS" : reason, refusal);
    }

    /** Who wants the link. */
    public interface Caller {

        /** The proof is about to be sent, and so the other side may accept. Returns null to stop here. */
        @Nullable
        Terms commit();

        /** It must hand the wire to a link, or close it. */
        void welcomed(Terms theirs, Wire wire);

        void failed(String reason, @Nullable Refusal refusal);
    }
}
