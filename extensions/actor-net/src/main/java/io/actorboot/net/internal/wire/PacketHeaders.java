package io.actorboot.net.internal.wire;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.Watchable;
import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.ProtocolViolationException;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.RemoteFailure;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Encodes and decodes the header that precedes the body of a packet. */
final class PacketHeaders {

    private static final int MAX_CONTEXT_ENTRIES = 64;
    private static final int MAX_CONTEXT_BYTES = 8_192;
    private static final int IS_EVENT = 4;
    private static final long MAX_CALL_NANOS = Long.MAX_VALUE / 4;
    private static final List<MessagePriority> PRIORITIES =
            List.of(MessagePriority.NORMAL, MessagePriority.HIGH, MessagePriority.URGENT);

    private static final List<Packet.Control.Kind> CONTROL_KINDS = List.of(Packet.Control.Kind.values());

    private PacketHeaders() {}

    static int typeOf(Packet packet) {
        return switch (packet) {
            case Packet.Send any -> Frames.SEND;
            case Packet.Call any -> Frames.CALL;
            case Packet.Answer any -> Frames.ANSWER;
            case Packet.Failed any -> Frames.FAILED;
            case Packet.Watch any -> Frames.WATCH;
            case Packet.Watching any -> Frames.WATCHING;
            case Packet.Unwatch any -> Frames.UNWATCH;
            case Packet.Notice any -> Frames.NOTICE;
            case Packet.Published any -> Frames.EVENT;
            case Packet.Element any -> Frames.ELEMENT;
            case Packet.Control any -> Frames.CONTROL;
        };
    }

    /** Returns the declared type of the body, or null if this frame type has no body. */
    static @Nullable Class<?> bodyTypeOf(int type) {
        return switch (type) {
            case Frames.WATCHING, Frames.UNWATCH, Frames.CONTROL -> null;
            case Frames.FAILED -> RemoteFailure.class;
            case Frames.WATCH -> Watchable.class;
            case Frames.NOTICE -> ExitStatus.class;
            default -> Object.class;
        };
    }

    /** Writes a header. A call's header begins with its deadline, which {@link #convertDeadline} must convert later. */
    static void write(Packet packet, ByteWriter out, AddressCodec.Writer address) {
        switch (packet) {
            case Packet.Send send -> {
                out.varint(send.receipt()).u8(PRIORITIES.indexOf(send.priority()) | (send.isEvent() ? IS_EVENT : 0));
                address.write(send.from(), false, out);
                address.write(send.to(), true, out);
                writeContext(send.context(), out);
            }
            case Packet.Call call -> {
                out.i64(call.deadline()).varint(call.id()).u8(PRIORITIES.indexOf(call.priority()));
                address.write(call.from(), false, out);
                address.write(call.to(), true, out);
                writeContext(call.context(), out);
            }
            case Packet.Answer answer -> out.varint(answer.id()).varint(answer.receipt());
            case Packet.Failed failed -> out.varint(failed.id());
            case Packet.Watch watch -> out.varint(watch.id());
            case Packet.Watching open ->
                out.varint(open.id()).varint(open.buffer()).u8(PRIORITIES.indexOf(open.priority()));
            case Packet.Unwatch unwatch -> out.varint(unwatch.id());
            case Packet.Notice notice -> out.varint(notice.id());
            case Packet.Element element -> out.varint(element.id());
            case Packet.Control control ->
                out.varint(control.id()).u8(control.kind().ordinal()).varint(control.value());
            case Packet.Published event -> {
                Instant at = event.at();
                address.write(event.from(), false, out.varint(event.id()));
                out.varint(event.sequence())
                        .i64(at.getEpochSecond())
                        .varint(at.getNano())
                        .u8(event.isReplayed() ? 1 : 0);
            }
        }
    }

    /**
     * Replaces a call's deadline with the remaining time. This is done just before the write, so that the time spent in
     * the queue is deducted.
     */
    static void convertDeadline(byte[] array, int headerOffset, long now) {
        ByteBuffer view = ByteBuffer.wrap(array);
        view.putLong(headerOffset, Math.max(0, view.getLong(headerOffset) - now));
    }

    /** Entries that would exceed the limits are left out. */
    private static void writeContext(Map<String, String> context, ByteWriter out) {
        if (context.isEmpty()) {
            out.varint(0);
            return;
        }
        ByteWriter entries = new ByteWriter(256);
        int count = 0;
        for (Map.Entry<String, String> entry : context.entrySet()) {
            ByteWriter encoded = new ByteWriter(64).text(entry.getKey()).text(entry.getValue());
            if (count < MAX_CONTEXT_ENTRIES && entries.size() + encoded.size() <= MAX_CONTEXT_BYTES) {
                entries.raw(encoded.array(), 0, encoded.size());
                count++;
            }
        }
        out.varint(count).raw(entries.array(), 0, entries.size());
    }

    /** Reads a header, and returns a function that creates the packet from the decoded body. */
    static Function<@Nullable Object, Packet> read(
            int type, ByteReader in, AddressCodec.ReadCache addresses, TimeSource time) {
        long deadline = type == Frames.CALL ? time.nanoTime() + Math.clamp(in.i64(), 0, MAX_CALL_NANOS) : 0;
        long id = in.varint();
        return switch (type) {
            case Frames.SEND, Frames.CALL -> {
                int flags = in.u8();
                MessagePriority priority = priority(flags & ~IS_EVENT);
                ActorRef from = addresses.read(in);
                ActorRef to = addresses.read(in);
                Map<String, String> context = readContext(in);
                yield type == Frames.SEND
                        ? body -> new Packet.Send(id, from, to, priority, (flags & IS_EVENT) != 0, context, body)
                        : body -> new Packet.Call(id, deadline, from, to, priority, context, body);
            }
            case Frames.ANSWER -> {
                long receipt = in.varint();
                yield body -> new Packet.Answer(id, receipt, body);
            }
            case Frames.WATCHING -> {
                Packet packet =
                        new Packet.Watching(id, in.count(Integer.MAX_VALUE, "a topic's buffer"), priority(in.u8()));
                yield body -> packet;
            }
            case Frames.EVENT -> {
                ActorRef from = addresses.read(in);
                long sequence = in.varint();
                long second = Math.clamp(in.i64(), Instant.MIN.getEpochSecond(), Instant.MAX.getEpochSecond());
                Instant at = Instant.ofEpochSecond(second, in.count(999_999_999, "an event's nanosecond"));
                boolean replayed = in.u8() != 0;
                yield body -> new Packet.Published(id, from, sequence, at, replayed, body);
            }
            case Frames.CONTROL -> {
                Packet packet = new Packet.Control(id, controlKind(in.u8()), in.varint());
                yield body -> packet;
            }
            case Frames.ELEMENT -> body -> new Packet.Element(id, body);
            case Frames.FAILED -> body -> new Packet.Failed(id, (RemoteFailure) body);
            case Frames.WATCH -> body -> new Packet.Watch(id, (Watchable) body);
            case Frames.UNWATCH -> body -> new Packet.Unwatch(id);
            case Frames.NOTICE -> body -> new Packet.Notice(id, (ExitStatus) body);
            default -> throw new ProtocolViolationException("it sent a frame of the unknown type " + type);
        };
    }

    private static Packet.Control.Kind controlKind(int code) {
        if (code >= CONTROL_KINDS.size()) {
            throw new ProtocolViolationException("it sent the unknown control signal " + code);
        }
        return CONTROL_KINDS.get(code);
    }

    private static MessagePriority priority(int code) {
        if (code >= PRIORITIES.size()) {
            throw new ProtocolViolationException("it sent the unknown priority " + code);
        }
        return PRIORITIES.get(code);
    }

    private static Map<String, String> readContext(ByteReader in) {
        int count = in.count(MAX_CONTEXT_ENTRIES, "the number of context entries");
        Map<String, String> context = count == 0 ? Map.of() : new HashMap<>();
        for (int i = 0; i < count; i++) {
            context.put(in.text(MAX_CONTEXT_BYTES), in.text(MAX_CONTEXT_BYTES));
        }
        return context;
    }
}
