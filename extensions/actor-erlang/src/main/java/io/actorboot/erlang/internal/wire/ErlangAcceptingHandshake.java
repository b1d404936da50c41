package io.actorboot.erlang.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.Address;
import java.nio.ByteBuffer;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Version 6 of Erlang's handshake, on the node that accepts the connection.
 *
 * <p>The peer sends its name, and this node answers with a status and a challenge. The peer replies with its digest and
 * its own challenge, and this node sends its digest in return. A failure is reported to the channel's failure listener.
 */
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
        message.getInt(); // Skip the peer's creation, which each of its pids also carries.
        String name = SetupChannel.text(message, message.getChar());
        String problem = peerCapabilities.incompatibility() != null
                ? peerCapabilities.incompatibility()
                : policy.refusalReason(name);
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
        ByteBuffer message = SetupChannel.newMessage('N')
                .putLong(Capabilities.OWN_FLAGS)
                .putInt(ownChallenge)
                .putInt((int) self.incarnation());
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

    /** The status that this node sends after the peer has given its name. */
    public enum Status {
        OK,
        /** Both nodes are dialling, and the peer's connection wins. */
        OK_SIMULTANEOUS,
        /** Both nodes are dialling, and this node's connection wins. */
        NOK,
        /** A connection to the peer already exists. The peer must say whether that connection is dead. */
        ALIVE
    }

    /**
     * Decides whether one peer may connect. Until {@link #admit} is called, the peer has not proved the cookie, so its
     * name cannot be trusted.
     */
    public interface AdmissionPolicy {

        @Nullable
        String refusalReason(String name);

        Status statusFor(String name);

        String cookieOf(String name);

        void admit(String name, Capabilities peerCapabilities);
    }
}
