package io.actorboot.erlang.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.Address;
import io.actorboot.erlang.internal.term.Printer;
import java.nio.ByteBuffer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Version 6 of the handshake, on the side that dials. A failure goes to the dialogue's listener. */
public final class DiallingHandshake {

    /** The reason when the other node is dialling this one, and has chosen that link. */
    public static final String CROSSED = "it is dialling this node";

    private final Dialogue dialogue;
    private final String peer;
    private final String cookie;
    private final BooleanSupplier isNeeded;
    private final Consumer<Capabilities> done;

    public DiallingHandshake(
            Dialogue dialogue, String peer, String cookie, BooleanSupplier isNeeded, Consumer<Capabilities> done) {
        this.dialogue = dialogue;
        this.peer = peer;
        this.cookie = cookie;
        this.isNeeded = isNeeded;
        this.done = done;
    }

    public void start(Address.Pid self) {
        dialogue.say(Dialogue.putText(
                Dialogue.message('N').putLong(Capabilities.OURS).putInt((int) self.incarnation()), self.node()));
        dialogue.takeCloseFor("it has closed the link without an answer. Perhaps it speaks TLS.");
        dialogue.expect(this::status);
        dialogue.start();
    }

    private void status(ByteBuffer message) {
        String status = Dialogue.text(message, message.remaining());
        switch (status) {
            case "sok", "sok_simultaneous" -> dialogue.expect(this::challenged);
            case "snok" -> dialogue.fail(CROSSED);
            case "snot_allowed" -> dialogue.fail("it does not allow this node");
            case "salive" -> {
                // It has a connection of this name: one that this node has lost, or one that has just been made.
                boolean replaces = isNeeded.getAsBoolean();
                dialogue.say(Dialogue.message('s').put(String.valueOf(replaces).getBytes(UTF_8)));
                if (replaces) {
                    dialogue.expect(this::challenged);
                } else {
                    dialogue.fail(CROSSED);
                }
            }
            default -> dialogue.fail("it has answered " + Printer.quoted(status, '"'));
        }
    }

    private void challenged(ByteBuffer message) {
        if (message.get() != 'N') {
            dialogue.fail("it does not speak version 6 of the handshake, as OTP 23 and later do");
            return;
        }
        Capabilities theirs = new Capabilities(message.getLong());
        int challenge = message.getInt();
        message.getInt(); // its creation, which each of its pids has too
        String name = Dialogue.text(message, message.getChar());
        String problem =
                name.equals(peer) ? theirs.problem() : "the node there is called " + Printer.quoted(name, '\'');
        if (problem != null) {
            dialogue.fail(problem);
            return;
        }
        int ours = Digests.challenge();
        dialogue.say(Dialogue.message('r').putInt(ours).put(Digests.of(cookie, challenge)));
        dialogue.takeCloseFor("it has refused this node's cookie. Give both the same one.");
        dialogue.expect(proof -> {
            if (proof.get() == 'a' && Digests.proves(proof, cookie, ours)) {
                done.accept(theirs);
            } else {
                dialogue.fail("it has another cookie. Give both the same one.");
            }
        });
    }
}
