package io.actorboot.net.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Delivery;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.ProcessSignal;
import io.actorboot.RemoteMessage;
import io.actorboot.SpawnOptions;
import io.actorboot.net.internal.codec.TypeRegistry;
import io.actorboot.net.internal.codec.ValueWriter;
import io.actorboot.remote.Compression;
import io.actorboot.remote.RemoteFailureException;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.transport.GroupMessage;
import io.actorboot.spi.transport.NodeRequest;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.RemoteFailure;
import io.actorboot.spi.transport.StreamOffer;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.WeakHashMap;
import org.junit.jupiter.api.Test;

/**
 * What version 1 of the protocol has put on a link. Every later release must read it, so the recording never changes.
 */
class RecordedFramesTest {

    private static final ActorRef FROM = DecoderHarness.NODE.ref(new Address.Pid("a@host", 77, 5));
    private static final ActorRef TO = DecoderHarness.NODE.ref("orders").forKey("42");
    private static final Instant TIME = Instant.parse("2030-01-01T00:00:00.5Z");
    private static final long NOW = NodeSpi.of(DecoderHarness.NODE).time().nanoTime();

    static final List<Packet> PACKETS = List.of(
            send(new DecoderHarness.Order(
                    7,
                    "pen",
                    List.of(1, 2L, 0.5, true, 'c', 1.5f, (short) 1, (byte) 1),
                    Optional.of(TIME),
                    Delivery.ACCEPTED)),
            send(List.of(
                    Set.of("a"),
                    Map.of("k", FROM),
                    new TreeSet<>(Set.of(1)),
                    new TreeMap<>(Map.of(1, 2)),
                    new BigDecimal("1.50"),
                    new UUID(1, 2),
                    Duration.ofSeconds(3),
                    new Exit(DecoderHarness.NODE.topic("t"), ExitStatus.SHUTDOWN))),
            new Packet.Call(
                    2, NOW + 5_000_000_000L, null, TO, MessagePriority.URGENT, Map.of("mdc.user", "u1"), "question"),
            new Packet.Call(
                    4,
                    NOW,
                    FROM,
                    null,
                    MessagePriority.NORMAL,
                    Map.of(),
                    new NodeRequest.Signal(TO, ProcessSignal.PAUSE, true)),
            new Packet.Answer(2, 3, null),
            new Packet.Failed(4, new RemoteFailure(CallFailure.NO_SUCH_ACTOR, "gone", null, ExitStatus.NORMAL)),
            new Packet.Watch(6, DecoderHarness.NODE.topic("prices")),
            new Packet.Watching(6, 10, MessagePriority.HIGH),
            new Packet.Published(6, FROM, 1, TIME, true, "event"),
            new Packet.Unwatch(6),
            new Packet.Notice(8, ExitStatus.failure("tired")),
            send("lz4 ".repeat(500)),
            send("zlib ".repeat(500)),
            send("gzip ".repeat(500)));

    /** What revision 1 has added. */
    static final List<Packet> GROUPS_AND_STREAMS = List.of(
            toNode(new GroupMessage.Hello("default")),
            toNode(new GroupMessage.Changes(
                    List.of(
                            new GroupMessage.Change("room/1", 5, true, "ada"),
                            new GroupMessage.Change("room/1", 6, false, null)),
                    true)),
            toNode(new GroupMessage.Applied()),
            new Packet.Send(
                    0, FROM, null, MessagePriority.HIGH, false, Map.of(), new GroupMessage.Publish("room/1", "hello")),
            new Packet.Answer(2, 0, new StreamOffer("a@host", 1L << 61, "flux")),
            new Packet.Control(4, Packet.Control.Kind.SUBSCRIBE, 1L << 61),
            new Packet.Control(4, Packet.Control.Kind.REQUEST, 64),
            new Packet.Element(4, "word"),
            new Packet.Control(4, Packet.Control.Kind.CANCEL, 0),
            new Packet.Control(4, Packet.Control.Kind.COMPLETE, 0),
            new Packet.Control(6, Packet.Control.Kind.WATCH_CALL, 0),
            new Packet.Control(6, Packet.Control.Kind.CALL_CANCELLED, 0));

    static Packet toNode(Object body) {
        return new Packet.Send(0, null, null, MessagePriority.NORMAL, false, Map.of(), body);
    }

    private static Packet send(Object body) {
        return new Packet.Send(0, FROM, TO, MessagePriority.NORMAL, false, Map.of(), body);
    }

    /** A frame on each line. */
    static byte[] recording(String name) {
        try (InputStream in = RecordedFramesTest.class.getResourceAsStream("/frames-v1/" + name + ".hex")) {
            return HexFormat.of().parseHex(new String(in.readAllBytes(), UTF_8).replaceAll("\\s", ""));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Test
    void everyKindOfPacketReadsAsItWasRecorded() {
        assertThat(DecoderHarness.frames(recording("packets")).packets).isEqualTo(PACKETS);
    }

    @Test
    void soDoThePacketsOfGroupsAndStreams() {
        assertThat(DecoderHarness.frames(recording("groups-and-streams")).packets)
                .isEqualTo(GROUPS_AND_STREAMS);
    }

    @Test
    void changesToGroupsThatAreOverALimitAreRefused() {
        UncheckedChange fine = new UncheckedChange("g", 1, false, "x".repeat(1_024));
        Map<List<UncheckedChange>, String> problems = Map.of(
                Collections.nCopies(1_001, fine), "from 0 to 1000",
                List.of(new UncheckedChange("g".repeat(256), 1, false, "")), "1 to 255 bytes",
                List.of(new UncheckedChange("g", 1, false, "x".repeat(1_025))), "from 0 to 1024");
        TypeRegistry careless = new TypeRegistry(DecoderHarness.NODE, Set::of, null);
        careless.register(UncheckedChanges.class);

        problems.forEach((changes, problem) -> {
            OutboundQueue outbox = new OutboundQueue(
                    careless,
                    new DecoderHarness.Collector(),
                    NodeSpi.of(DecoderHarness.NODE).time(),
                    () -> {},
                    (packet, size) -> true);
            outbox.add(
                    toNode(new UncheckedChanges(changes, true)),
                    0,
                    Compression.of(Compression.Algorithm.NONE),
                    DecoderHarness.LIMIT);
            String frames =
                    new String(DecoderHarness.drain(outbox), StandardCharsets.ISO_8859_1).replace("Xroup", "Group");

            assertThat(DecoderHarness.frames(frames.getBytes(StandardCharsets.ISO_8859_1)).problems)
                    .singleElement()
                    .asString()
                    .contains(problem);
        });
    }

    @RemoteMessage(value = "actorboot.XroupChanges", evolving = true)
    record UncheckedChanges(List<UncheckedChange> changes, boolean complete) {}

    @RemoteMessage(value = "actorboot.XroupChange", evolving = true)
    record UncheckedChange(String group, long id, boolean isAlias, String label) {}

    @Test
    void soDoAPacketInFragmentsAnExceptionAndASpawn() {
        List<Object> bodies = DecoderHarness.frames(recording("others")).packets.stream()
                .map(Packet::body)
                .toList();

        assertThat(bodies.get(0)).isEqualTo("in fragments");
        assertThat((Throwable) bodies.get(1))
                .isInstanceOf(IllegalStateException.class)
                .hasMessage("boom")
                .cause()
                .isInstanceOf(RemoteFailureException.class)
                .hasMessage("java.lang.Error: deep");
        SpawnOptions options = ((NodeRequest.Spawn) bodies.get(2)).options();
        assertThat(List.of(options.name(), options.args(), options.mailboxCapacity()))
                .containsExactly(Optional.of("r"), List.of(1L), 3);
    }

    @Test
    void aPeerOfRevisionZeroIsSentOnlyTheTypesThatItKnows() {
        TreeSet<String> reversed = new TreeSet<>(Comparator.reverseOrder());
        reversed.addAll(List.of("a", "b"));

        for (long revision : List.of(0L, ValueWriter.REVISION)) {
            OutboundQueue outbox = DecoderHarness.newOutbox();
            outbox.setPeerRevision(revision);
            outbox.add(
                    send(List.of(reversed, new LinkedList<>(reversed))),
                    0,
                    Compression.of(Compression.Algorithm.NONE),
                    DecoderHarness.LIMIT);

            List<?> read = (List<?>) DecoderHarness.frames(DecoderHarness.drain(outbox))
                    .packets
                    .getFirst()
                    .body();

            assertThat(read.toString()).isEqualTo("[[b, a], [b, a]]");
            assertThat(read.stream().map(part -> part.getClass().getSimpleName()))
                    .isEqualTo(
                            revision == 0 ? List.of("LinkedHashSet", "ArrayList") : List.of("TreeSet", "LinkedList"));
        }
    }

    @Test
    void theMapOfALibraryThatTheReceiverLacksIsReadAsAPlainMap() {
        TypeRegistry withLibrary = new TypeRegistry(DecoderHarness.NODE, Set::of, null);
        withLibrary.substituteByDefault(
                "actorboot.library.weak-map", WeakHashMap.class, Map.class, HashMap::new, WeakHashMap::new);
        OutboundQueue outbox = new OutboundQueue(
                withLibrary,
                new DecoderHarness.Collector(),
                NodeSpi.of(DecoderHarness.NODE).time(),
                () -> {},
                (packet, size) -> true);
        outbox.setPeerRevision(ValueWriter.REVISION);
        outbox.add(
                send(new WeakHashMap<>(Map.of("a", 1))),
                0,
                Compression.of(Compression.Algorithm.NONE),
                DecoderHarness.LIMIT);
        byte[] frames = DecoderHarness.drain(outbox);

        assertThat(new String(frames, UTF_8)).contains("weak-map");
        assertThat(DecoderHarness.frames(frames).packets).containsExactly(send(Map.of("a", 1)));
    }

    @Test
    void aKindOfExitFromALaterReleaseIsAFailureWithItsReason() {
        OutboundQueue outbox = DecoderHarness.newOutbox();
        Packet notice = new Packet.Notice(1, ExitStatus.of(ExitStatus.Kind.KILLED, "why", null));
        outbox.add(notice, 0, Compression.of(Compression.Algorithm.NONE), DecoderHarness.LIMIT);
        String frames = new String(DecoderHarness.drain(outbox), StandardCharsets.ISO_8859_1);

        assertThat(DecoderHarness.frames(frames.replace("KILLED", "FROZEN").getBytes(StandardCharsets.ISO_8859_1))
                        .packets)
                .containsExactly(new Packet.Notice(1, ExitStatus.failure("why")));
    }
}
