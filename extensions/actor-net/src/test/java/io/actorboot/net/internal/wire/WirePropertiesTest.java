package io.actorboot.net.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorRef;
import io.actorboot.MessagePriority;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.InputMutations;
import io.actorboot.net.internal.codec.TypeDefinition;
import io.actorboot.remote.Compression;
import io.actorboot.spi.transport.ClusterMessage;
import io.actorboot.spi.transport.GroupMessage;
import io.actorboot.spi.transport.NodeRequest;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.StreamOffer;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class WirePropertiesTest {

    private static final Compression NONE = Compression.of(Compression.Algorithm.NONE);

    @Provide
    Arbitrary<byte[]> handshakes() {
        ByteWriter dialler = new ByteWriter(64);
        Frames.append(
                dialler,
                Frames.HELLO,
                new ByteWriter(64)
                        .raw(Handshake.MAGIC)
                        .u8(1)
                        .u8(1)
                        .raw(new byte[32])
                        .text("a@host")
                        .text("b@host"));
        Frames.append(dialler, Frames.PROOF, new ByteWriter(64).raw(new byte[48]));
        ByteWriter acceptor = new ByteWriter(64);
        Frames.append(acceptor, Frames.CHALLENGE, new ByteWriter(64).u8(1).raw(new byte[32]));
        Frames.append(acceptor, Frames.WELCOME, new ByteWriter(64).raw(new byte[48]));
        return InputMutations.of(
                List.of(dialler.toArray(), acceptor.toArray(), RecordedFramesTest.recording("packets")));
    }

    @Provide
    Arbitrary<byte[]> links() {
        return InputMutations.of(List.of(
                RecordedFramesTest.recording("packets"),
                RecordedFramesTest.recording("others"),
                RecordedFramesTest.recording("groups-and-streams")));
    }

    @Property(seed = "1", tries = 3_000)
    void aDamagedHandshakeIsRefusedInBoundedMemory(@ForAll("handshakes") byte[] input) {
        DecoderHarness.handshake(input);
    }

    @Property(seed = "2", tries = 5_000)
    void damagedFramesAreRefusedInBoundedMemory(@ForAll("links") byte[] input) {
        DecoderHarness.frames(input);
    }

    @Property(seed = "3", tries = 2_000)
    void aBodyThatCannotBeReadHarmsNoOtherPacket(@ForAll("links") byte[] body) {
        ByteWriter link = new ByteWriter(64).raw(RecordedFramesTest.recording("packets"));
        Frames.append(
                link,
                Frames.ANSWER,
                new ByteWriter(64).varint(2).varint(0).u8(body.length % 5).raw(body));
        DecoderHarness.Collector got = DecoderHarness.frames(
                link.raw(RecordedFramesTest.recording("packets")).toArray());

        assertThat(got.closedBecause).isNull();
        assertThat(got.packets.size() + got.problems.size()).isEqualTo(2 * RecordedFramesTest.PACKETS.size() + 1);
        assertThat(got.packets).endsWith(RecordedFramesTest.PACKETS.toArray(Packet[]::new));
    }

    @Property(seed = "40", tries = 300)
    void thePacketsOfGroupsAndStreamsReadAsTheyWereWritten(@ForAll long seed) {
        Random random = new Random(seed);
        Supplier<String> name = () -> random.ints(1 + random.nextInt(60), 1, 0xD7FF)
                .mapToObj(Character::toString)
                .collect(Collectors.joining());
        LongSupplier number = () -> random.nextLong() >>> (1 + random.nextInt(63));
        List<GroupMessage.Change> changes = Stream.generate(() -> new GroupMessage.Change(
                        name.get(), number.getAsLong(), random.nextBoolean(), random.nextBoolean() ? null : name.get()))
                .limit(random.nextInt(100))
                .toList();
        List<Packet> sent = List.of(
                RecordedFramesTest.toNode(new GroupMessage.Changes(changes, random.nextBoolean())),
                RecordedFramesTest.toNode(new GroupMessage.Publish(name.get(), Arrays.asList(1, value(random, 3)))),
                new Packet.Answer(2, 0, new StreamOffer(name.get(), number.getAsLong(), name.get())),
                new Packet.Element(
                        number.getAsLong(), Arrays.asList(name.get().repeat(random.nextInt(1_000)), value(random, 3))),
                new Packet.Control(
                        number.getAsLong(), Packet.Control.Kind.values()[random.nextInt(6)], number.getAsLong()));
        OutboundQueue outbox = DecoderHarness.newOutbox();

        sent.forEach(packet -> outbox.add(packet, 0, NONE, DecoderHarness.LIMIT));

        assertThat(DecoderHarness.frames(DecoderHarness.drain(outbox)).packets).isEqualTo(sent);
    }

    @Property(seed = "4", tries = 200)
    void eachSendersPacketsArriveWholeAndInOrderHoweverTheBytesAreSplit(@ForAll long seed) {
        Random random = new Random(seed);
        OutboundQueue outbox = DecoderHarness.newOutbox();
        ByteWriter written = new ByteWriter(1_024);
        List<Packet> sent = new ArrayList<>();
        for (int n = 0; n < 60; n++) {
            int sender = random.nextInt(7);
            ActorRef to = DecoderHarness.NODE.ref("target " + random.nextInt(3_000));
            Object body = random.nextInt(8) == 0
                    ? List.of(n, "x".repeat(random.nextInt(120_000)))
                    : Arrays.asList(n, value(random, 3));
            sent.add(new Packet.Send(sender, null, to, MessagePriority.NORMAL, false, Map.of(), body));
            outbox.add(
                    sent.getLast(),
                    sender,
                    random.nextInt(4) > 0 ? NONE : Compression.of(Compression.Algorithm.values()[random.nextInt(4)]),
                    DecoderHarness.LIMIT);
            FrameBatch early = random.nextInt(3) == 0 ? outbox.take(null) : null;
            written.raw(early == null ? new byte[0] : early.bytes.toArray());
        }
        byte[] all = written.raw(DecoderHarness.drain(outbox)).toArray();
        DecoderHarness.Collector got = new DecoderHarness.Collector();
        FrameChannel wire = DecoderHarness.wireTo(got);
        for (int at = 0, count; at < all.length; at += count) {
            count = Math.min(all.length - at, 1 + random.nextInt(1 << random.nextInt(18)));
            wire.received(ByteBuffer.wrap(all, at, count));
        }

        assertThat(bySender(got.packets)).isEqualTo(bySender(sent));
        assertThat(outbox.queuedBytes()).isZero();
    }

    @Property(seed = "5", tries = 20)
    void theAnswerToAHandoffArrivesBehindTheLargeMessagesOfAllSenders(@ForAll long seed) {
        Random random = new Random(seed);
        OutboundQueue outbox = DecoderHarness.newOutbox();
        for (int n = 0; n < 12; n++) {
            Object body = "x".repeat(random.nextInt(300_000));
            ActorRef to = DecoderHarness.NODE.ref("target");
            Packet message = new Packet.Send(0, null, to, MessagePriority.NORMAL, false, Map.of(), body);
            outbox.add(message, random.nextInt(7), NONE, DecoderHarness.LIMIT);
        }
        Object cleared = new NodeRequest.ForCluster(new ClusterMessage.Cleared(1, 1, true));
        Packet answer = new Packet.Send(0, null, null, MessagePriority.NORMAL, false, Map.of(), cleared);

        outbox.add(answer, 0, NONE, DecoderHarness.LIMIT);

        DecoderHarness.Collector got = new DecoderHarness.Collector();
        DecoderHarness.wireTo(got).received(ByteBuffer.wrap(DecoderHarness.drain(outbox)));
        assertThat(got.packets).hasSize(13).endsWith(answer);
    }

    private static Map<Long, List<Packet>> bySender(List<Packet> packets) {
        return packets.stream().collect(Collectors.groupingBy(packet -> ((Packet.Send) packet).receipt()));
    }

    private static Object value(Random random, int depth) {
        return switch (random.nextInt(depth == 0 ? 8 : 12)) {
            case 0 -> null;
            case 1 -> random.nextInt() >> random.nextInt(32);
            case 2 -> random.nextLong() >> random.nextInt(64);
            case 3 -> Double.longBitsToDouble(random.nextLong());
            case 4 -> Float.intBitsToFloat(random.nextInt());
            case 5 -> text(random);
            case 6 -> BigDecimal.valueOf(random.nextLong(), random.nextInt(200) - 100);
            case 7 -> Instant.ofEpochSecond(random.nextInt() * 1_000L, random.nextInt(1_000_000_000));
            case 8 -> Optional.ofNullable(value(random, depth - 1));
            case 9 -> Collections.singletonMap(value(random, depth - 1), value(random, depth - 1));
            case 10 -> Collections.singleton(value(random, depth - 1));
            default ->
                new DecoderHarness.Order(
                        random.nextLong(),
                        text(random),
                        Stream.generate(() -> value(random, depth - 1))
                                .limit(random.nextInt(4))
                                .toList(),
                        Optional.empty(),
                        null);
        };
    }

    private static String text(Random random) {
        int[] points = random.ints(random.nextInt(1 << random.nextInt(13)), 0, 0xD800)
                .map(c -> c % 7 == 0 ? c + 0x10000 : c)
                .toArray();
        return new String(points, 0, points.length);
    }

    @Example
    void nestingAndAnnouncedSizesAreLimited() {
        ByteWriter link = new ByteWriter(64);
        ByteWriter list = new ByteWriter(16);
        new TypeDefinition(0, "list", TypeDefinition.Kind.BUILT_IN, false, List.of()).writeTo(list);
        Frames.append(link, Frames.TYPE, list);
        Frames.append(
                link,
                Frames.ANSWER,
                new ByteWriter(64).varint(2).varint(0).u8(0).raw(HexFormat.of().parseHex("9f00".repeat(20_000))));
        Frames.append(
                link,
                Frames.ANSWER,
                new ByteWriter(64).varint(2).varint(0).u8(2).varint(1L << 40));
        Frames.append(
                link,
                Frames.ANSWER,
                new ByteWriter(64)
                        .varint(2)
                        .varint(0)
                        .u8(1)
                        .varint(DecoderHarness.LIMIT)
                        .u8(0));
        Frames.append(
                link,
                Frames.FRAGMENT,
                new ByteWriter(64).u8(0).varint(DecoderHarness.LIMIT).u8(Frames.ANSWER));

        DecoderHarness.Collector got =
                DecoderHarness.frames(link.u8(1).u8(0).u8(1).u8(Frames.SEND).toArray());

        assertThat(got.problems)
                .satisfiesExactly(
                        deep -> assertThat(deep).contains("nested more than 128"),
                        huge -> assertThat(huge).contains("over the limit"),
                        lie -> assertThat(lie).contains("not of the size"));
        assertThat(got.closedBecause).contains("65537 bytes");
    }
}
