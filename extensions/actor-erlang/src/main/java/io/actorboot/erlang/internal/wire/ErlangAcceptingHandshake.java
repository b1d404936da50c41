package io.actorboot.erlang.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.Address;
import java.nio.ByteBuffer;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Version 6 of the handshake, on the side that is dialled. A failure goes to the dialogue's listener. */
public final class ErlangAcceptingHandshake {

    private final SetupChannel channel;
    private final Address.Pid self;
    private final AdmissionPolicy policy;

    public ErlangAcceptingHandshake(SetupChannel channel, Address.Pid self, AdmissionPolicy policy) {
        this.channel = channel;
        this.self = self;
        this.policy = policy;
    }

    public void start() {
        channel.expect(this::nameReceived);
        channel.start();
    }

    private void nameReceived(ByteBuffer message) {
        if (message.get() != 'N') {
            refuse("it does not begin version 6 of the handshake, as OTP 23 and later do when they ask epmd");
            return;
        }
        Capabilities peerCapabilities = new Capabilities(message.getLong());
        message.getInt(); // its creation, which each of its pids has too
        String name = SetupChannel.text(message, message.getChar());
        String problem = peerCapabilities.incompatibility() != null ? peerCapabilities.incompatibility() : policy.refusalReason(name);
        if (problem != null) {
            refuse(problem);
            return;
        }
        channel.setPeerCloseReason(
                "it has left before it showed its cookie. It may have dialled another name than " + self.node() + ".");
        Status status = policy.statusFor(name);
        sendStatus(status.name().toLowerCase(Locale.ROOT));
        switch (status) {
            case OK, OK_SIMULTANEOUS -> sendChallenge(name, peerCapabilities);
            case NOK -> channel.finish();
            case ALIVE ->
                channel.expect(answer -> {
                    if (SetupChannel.text(answer, answer.remaining()).equals("strue")) {
                        sendChallenge(name, peerCapabilities);
                    } else {
                        channel.finish();
                    }
                });
        }
    }

    private void sendStatus(String status) {
        channel.send(SetupChannel.newMessage('s').put(status.getBytes(UTF_8)));
    }

    private void refuse(String problem) {
        sendStatus("not_allowed");
        channel.fail(problem);
    }

    private void sendChallenge(String name, Capabilities peerCapabilities) {
        int ownChallenge = CookieDigests.challenge();
        ByteBuffer message =
                SetupChannel.newMessage('N').putLong(Capabilities.OWN_FLAGS).putInt(ownChallenge).putInt((int) self.incarnation());
        channel.send(SetupChannel.putText(message, self.node()));
        channel.expect(reply -> {
            String cookie = policy.cookieOf(name);
            boolean isReply = reply.get() == 'r';
            int challenge = reply.getInt();
            if (isReply && CookieDigests.matches(reply, cookie, ownChallenge)) {
                channel.send(SetupChannel.newMessage('a').put(CookieDigests.of(cookie, challenge)));
                policy.admit(name, peerCapabilities);
            } else {
                channel.fail("it has another cookie. Give both the same one.");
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
    public interface AdmissionPolicy {

        @Nullable
        String refusalReason(String name);

        Status statusFor(String name);

        String cookieOf(String name);

        void admit(String name, Capabilities peerCapabilities);
    }
}
