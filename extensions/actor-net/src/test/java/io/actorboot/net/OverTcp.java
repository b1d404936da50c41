package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.behaviour.CallBehaviour;
import io.actorboot.remote.Codec;
import io.actorboot.remote.Flag;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.PeerInfo;
import io.actorboot.testing.Distance;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Runs a test's targets on a second node. A custom encoding sends a puppet's code as a number. */
record OverTcp(UnaryOperator<NetworkSpec> settings) implements Distance {

    private static final AtomicLong NUMBERS = new AtomicLong();
    private static final Map<Long, Object> CODE = new ConcurrentHashMap<>();

    /** Heartbeats are so rare that a test's simulated clock never reaches the first heartbeat. */
    static OverTcp forBehaviour() {
        return new OverTcp(spec -> spec.withFlags(Nets.with(Flag.MANAGEMENT))
                .withHeartbeat(Duration.ofHours(1), 3)
                .withMessages(CallBehaviour.Overdrawn.class));
    }

    @Override
    public void prepare(ActorNode.Builder builder) {
        builder.network(settings.apply(Nets.spec()));
    }

    @Override
    public ActorNode targetsNode(ActorNode own, Supplier<ActorNode> another) {
        ActorNode targets = carryingCode(another.get());
        carryingCode(own).network().connect(targets.name());
        TestNode.eventually(() -> assertThat(targets.network().peers()).hasSize(1));
        return targets;
    }

    static ActorNode carryingCode(ActorNode node) {
        node.network().register(Puppet.Action.class, byNumber(Puppet.Action.class));
        node.network().register(Puppet.Question.class, byNumber(Puppet.Question.class));
        return node;
    }

    private static <T> Codec<T> byNumber(Class<T> type) {
        return new Codec<>() {
            @Override
            public byte[] encode(T value) {
                long number = NUMBERS.incrementAndGet();
                CODE.put(number, value);
                return ByteBuffer.allocate(Long.BYTES).putLong(number).array();
            }

            @Override
            public T decode(byte[] bytes) {
                return type.cast(CODE.remove(ByteBuffer.wrap(bytes).getLong()));
            }
        };
    }

    /** Reads the received count first, so that any packet that a received packet has triggered is counted as sent. */
    @Override
    public void settle(ActorNode own, ActorNode targets) {
        TestNode.eventually(() -> {
            List<Long> arrived = counts(targets, own, PeerInfo::messagesIn);
            assertThat(counts(own, targets, PeerInfo::messagesOut)).isEqualTo(arrived);
        });
    }

    private static List<Long> counts(ActorNode first, ActorNode second, Function<PeerInfo, Long> count) {
        return List.of(
                first.network().node(second.name()).connection().map(count).orElse(0L),
                second.network().node(first.name()).connection().map(count).orElse(0L));
    }
}
