package io.actorboot.net.internal.wire;

import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.bytes.Cursor;
import io.actorboot.net.internal.bytes.Malformed;
import io.actorboot.net.internal.bytes.Texts;
import io.actorboot.net.spi.Pipe;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Challenges a hello, checks the proof, and welcomes or refuses. */
public final class AcceptingHandshake extends Handshake {

    private static final int MAX_NAME = 255;
    private static final Pattern NODE_NAME = Pattern.compile("[^@]+@[^@]+");

    private final String ownName;
    private final Door door;
    private byte @Nullable [] transcript;
    private String peerName = "";

    /** Whether what has happened is part of how nodes get along, and worth no warning. */
    private boolean harmless = true;

    public AcceptingHandshake(Pipe pipe, String cookie, String ownName, Door door) {
        super(pipe, cookie);
        this.ownName = ownName;
        this.door = door;
    }

    @Override
    public void heard(int bytes) {
        harmless = false; // a probe that only connects and leaves is
    }

    @Override
    public void frame(int type, Cursor content) {
        if (transcript == null) {
            expect(Frames.HELLO, type);
            hello(content);
        } else if (type == Frames.REFUSAL) {
            harmless = true;
            wire.closed("it has withdrawn");
        } else {
            expect(Frames.PROOF, type);
            proof(transcript, content);
        }
    }

    private void hello(Cursor content) {
        Bytes said = new Bytes(256).raw(content.array(), content.position(), content.remaining());
        if (content.remaining() < MAGIC.length || !Arrays.equals(MAGIC, content.raw(MAGIC.length))) {
            throw new Malformed(NOT_A_NODE);
        }
        int lowest = content.u8();
        int highest = content.u8();
        if (lowest > VERSION || highest < VERSION) {
            refuse(
                    Refusal.VERSION,
                    "it speaks versions " + lowest + " to " + highest + " of the protocol, and this node " + VERSION);
            return;
        }
        content.raw(NONCE_BYTES);
        String name = content.text(MAX_NAME);
        String wanted = content.text(MAX_NAME);
        peerName = Texts.safe(name);
        if (!wanted.equals(ownName)) {
            refuse(Refusal.NAME, "it asks for the name " + Texts.safe(wanted));
        } else if (!peerName.equals(name)
                || name.equals(ownName)
                || !NODE_NAME.matcher(name).matches()) {
            refuse(Refusal.NAME, "its own name is malformed, or is this node's");
        } else {
            Bytes challenge = new Bytes(NONCE_BYTES + 1).u8(VERSION).raw(ownNonce);
            transcript = said.raw(challenge.toArray()).toArray();
            wire.send(Frames.CHALLENGE, challenge);
        }
    }

    private void proof(byte[] said, Cursor content) {
        Terms theirs = verify(Frames.PROOF, said, content);
        if (theirs == null) {
            refuse(Refusal.COOKIE, Refusal.COOKIE.text);
            return;
        }
        finish();
        Refusal refusal =
                door.admit(peerName, theirs, wire, own -> wire.send(Frames.WELCOME, prove(Frames.WELCOME, said, own)));
        if (refusal != null) {
            harmless = true;
            refuse(refusal, refusal.name());
        }
    }

    private void refuse(Refusal refusal, String reason) {
        wire.send(Frames.REFUSAL, new Bytes(2).u8(refusal.ordinal()).u8(VERSION));
        wire.closed(reason);
    }

    @Override
    public void closed(String reason) {
        finish();
        String who = peerName.isEmpty() ? "a peer" : "'" + peerName + "'";
        door.turnedAway(who + " at " + wire.pipe.address(), reason, harmless && !reason.contains("TLS"));
    }

    /** Decides about those who dial. */
    public interface Door {

        /** The peer has proved the cookie. Returns null if it has given its welcome, and handed the wire to a link. */
        @Nullable
        Refusal admit(String peerName, Terms theirs, Wire wire, Consumer<Terms> welcome);

        void turnedAway(String who, String reason, boolean harmless);
    }
}
