package io.actorboot.erlang.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.Address;
import java.nio.ByteBuffer;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Version 6 of the handshake, on the side that is dialled. A failure goes to the dialogue's listener. */
public final class AcceptingHandshake {

    private final Dialogue dialogue;
    private final Address.Pid self;
    private final Door door;

    public AcceptingHandshake(Dialogue dialogue, Address.Pid self, Door door) {
        this.dialogue = dialogue;
        this.self = self;
        this.door = door;
    }

    public void start() {
        dialogue.expect(this::named);
        dialogue.start();
    }

    private void named(ByteBuffer message) {
        if (message.get() != 'N') {
            refuse("it does not begin version 6 of the handshake, as OTP 23 and later do when they ask epmd");
            return;
        }
        Capabilities theirs = new Capabilities(message.getLong());
        message.getInt(); // its creation, which each of its pids has too
        String name = Dialogue.text(message, message.getChar());
        String problem = theirs.problem() != null ? theirs.problem() : door.whyUnwelcome(name);
        if (problem != null) {
            refuse(problem);
            return;
        }
        dialogue.takeCloseFor(
                "it has left before it showed its cookie. It may have dialled another name than " + self.node() + ".");
        Status status = door.statusFor(name);
        say(status.name().toLowerCase(Locale.ROOT));
        switch (status) {
            case OK, OK_SIMULTANEOUS -> challenge(name, theirs);
            case NOK -> dialogue.finish();
            case ALIVE ->
                dialogue.expect(answer -> {
                    if (Dialogue.text(answer, answer.remaining()).equals("strue")) {
                        challenge(name, theirs);
                    } else {
                        dialogue.finish();
                    }
                });
        }
    }

    private void say(String status) {
        dialogue.say(Dialogue.message('s').put(status.getBytes(UTF_8)));
    }

    private void refuse(String problem) {
        say("not_allowed");
        dialogue.fail(problem);
    }

    private void challenge(String name, Capabilities theirs) {
        int ours = Digests.challenge();
        ByteBuffer message =
                Dialogue.message('N').putLong(Capabilities.OURS).putInt(ours).putInt((int) self.incarnation());
        dialogue.say(Dialogue.putText(message, self.node()));
        dialogue.expect(reply -> {
            String cookie = door.cookieOf(name);
            boolean isReply = reply.get() == 'r';
            int challenge = reply.getInt();
            if (isReply && Digests.proves(reply, cookie, ours)) {
                dialogue.say(Dialogue.message('a').put(Digests.of(cookie, challenge)));
                door.admit(name, theirs);
            } else {
                dialogue.fail("it has another cookie. Give both the same one.");
            }
        });
    }

    /** What a node that has said its name is told. */
    public enum Status {
        OK,
        /** Both are dialling, and its link is the one. */
        OK_SIMULTANEOUS,
        /** Both are dialling, and this node's link is the one. */
        NOK,
        /** There is a connection. It is to say whether that is dead. */
        ALIVE
    }

    /** Decides on one visitor. Before {@link #admit}, the name is only a claim. */
    public interface Door {

        @Nullable
        String whyUnwelcome(String name);

        Status statusFor(String name);

        String cookieOf(String name);

        void admit(String name, Capabilities theirs);
    }
}
