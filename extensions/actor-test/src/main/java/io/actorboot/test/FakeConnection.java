package io.actorboot.test;

import static java.util.Objects.requireNonNull;

import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.Topic;
import io.actorboot.Watchable;
import io.actorboot.remote.Compression;
import io.actorboot.remote.Flags;
import io.actorboot.remote.PeerInfo;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.transport.Connection;
import io.actorboot.spi.transport.NodeRequest;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.Peer;
import io.actorboot.spi.transport.PeerSnapshot;
import io.actorboot.spi.transport.RemoteFailure;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import org.jspecify.annotations.Nullable;

/** The connection to a fake node, which answers at once and encodes nothing. */
final class FakeConnection implements Connection {

    private final Peer peer;
    private final @Nullable FakeNode node;
    private final ConcurrentMap<Watchable, Long> watches = new ConcurrentHashMap<>();

    FakeConnection(Peer peer, @Nullable FakeNode node) {
        this.peer = peer;
        this.node = node;
    }

    /** Connects at once. A failure is reported as an orderly close, so that no back-off delays the next attempt. */
    @Override
    public void dial() {
        if (node != null && node.accept(this)) {
            var unused = peer.connected();
        } else {
            peer.lost(
                    node == null ? "this test has no such node. Add it with fakeNode" : "the test has taken it down",
                    true);
        }
    }

    @Override
    public Delivery send(Packet packet, long order, @Nullable Compression compression) {
        switch (packet) {
            case Packet.Send send
            when send.receipt() != 0 -> peer.receive(new Packet.Answer(send.receipt(), 0, Delivery.ACCEPTED));
            case Packet.Call call -> peer.receive(answerTo(call));
            case Packet.Watch watch -> {
                watches.put(requireNonNull(watch.body()), watch.id());
                peer.receive(new Packet.Watching(watch.id(), 0, MessagePriority.HIGH));
            }
            case Packet.Unwatch unwatch -> watches.values().remove(unwatch.id());
            default -> {}
        }
        return Delivery.ACCEPTED;
    }

    private Packet answerTo(Packet.Call call) {
        return switch (call.body()) {
            case NodeRequest.Spawn spawn ->
                new Packet.Answer(call.id(), 0, requireNonNull(node).newPid());
            case NodeRequest.Signal signal -> new Packet.Answer(call.id(), 0, 1);
            case NodeRequest.Inspect inspect -> new Packet.Answer(call.id(), 0, Map.of());
            case NodeRequest other -> new Packet.Answer(call.id(), 0, null);
            case null, default ->
                new Packet.Failed(
                        call.id(),
                        new RemoteFailure(
                                CallFailure.NO_SUCH_ACTOR,
                                "nobody answers it in this test. Give it a reply with answer(...).",
                                null,
                                null));
        };
    }

    void end(Watchable target, ExitStatus status) {
        Long id = watches.remove(target);
        if (id != null) {
            peer.receive(new Packet.Notice(id, status));
        }
    }

    void publish(Topic topic, long sequence, Instant at, Object payload) {
        Long id = watches.get(topic);
        if (id != null) {
            peer.receive(new Packet.Published(id, null, sequence, at, false, payload));
        }
    }

    @Override
    public Flags accepted() {
        return Flags.defaults();
    }

    @Override
    public PeerInfo info() {
        return new PeerSnapshot(
                peer.name(), "fake", "nowhere", true, false, 1, Duration.ZERO, accepted(), accepted(), 0, 0, 0, 0, 0);
    }

    @Override
    public void close(String reason) {
        peer.lost(reason, true);
    }
}
