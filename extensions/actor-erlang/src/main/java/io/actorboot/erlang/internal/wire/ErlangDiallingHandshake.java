package io.actorboot.erlang.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.Address;
import io.actorboot.erlang.internal.term.TermPrinter;
import java.nio.ByteBuffer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Version 6 of Erlang's handshake, on the node that dials. {@link ErlangAcceptingHandshake} describes the steps. A
 * failure is reported to the channel's failure listener.
 */
public final class ErlangDiallingHandshake {

    /** The failure reason when the peer is dialling this node at the same time, and the peer's connection wins. */
    public static final String SIMULTANEOUS_CONNECT = "it is dialling this node";

    private final SetupChannel channel;
    private final String peer;
    private final String cookie;
    private final BooleanSupplier isNeeded;
    private final Consumer<Capabilities> done;

    public ErlangDiallingHandshake(
            SetupChannel channel, String peer, String cookie, BooleanSupplier isNeeded, Consumer<Capabilities> done) {
        this.channel = channel;
        this.peer = peer;
        this.cookie = cookie;
        this.isNeeded = isNeeded;
        this.done = done;
    }

    public void start(Address.Pid self) {
        channel.send(SetupChannel.putText(
                SetupChannel.newMessage('N').putLong(Capabilities.OWN_FLAGS).putInt((int) self.incarnation()),
                self.node()));
        channel.setPeerCloseReason("it has closed the link without an answer. Perhaps it speaks TLS.");
        channel.expect(this::statusReceived);
        channel.start();
    }

    private void statusReceived(ByteBuffer message) {
        String status = SetupChannel.text(message, message.remaining());
        switch (status) {
            case "sok", "sok_simultaneous" -> channel.expect(this::challengeReceived);
            case "snok" -> channel.fail(SIMULTANEOUS_CONNECT);
            case "snot_allowed" -> channel.fail("it does not allow this node");
            case "salive" -> {
                // The peer already has a connection to a node of this name. Either this node has lost that connection,
                // or the connection has just been made.
                boolean replaces = isNeeded.getAsBoolean();
                channel.send(SetupChannel.newMessage('s')
                        .put(String.valueOf(replaces).getBytes(UTF_8)));
                if (replaces) {
                    channel.expect(this::challengeReceived);
                } else {
                    channel.fail(SIMULTANEOUS_CONNECT);
                }
            }
            default -> channel.fail("it has answered " + TermPrinter.quoted(status, '"'));
        }
    }

    private void challengeReceived(ByteBuffer message) {
        if (message.get() != 'N') {
            channel.fail("it does not speak version 6 of the handshake, as OTP 23 and later do");
            return;
        }
        Capabilities peerCapabilities = new Capabilities(message.getLong());
        int challenge = message.getInt();
        message.getInt(); // Skip the peer's creation, which each of its pids also carries.
        String name = SetupChannel.text(message, message.getChar());
        String problem = name.equals(peer)
                ? peerCapabilities.incompatibility()
                : "the node there is called " + TermPrinter.quoted(name, '\'');
        if (problem != null) {
            channel.fail(problem);
            return;
        }
        int ownChallenge = CookieDigests.challenge();
        channel.send(SetupChannel.newMessage('r').putInt(ownChallenge).put(CookieDigests.of(cookie, challenge)));
        channel.setPeerCloseReason("it has refused this node's cookie. Give both the same one.");
        channel.expect(proof -> {
            if (proof.get() == 'a' && CookieDigests.matches(proof, cookie, ownChallenge)) {
                done.accept(peerCapabilities);
            } else {
                channel.fail("it has another cookie. Give both the same one.");
            }
        });
    }
}
