package io.actorboot.erlang.internal.epmd;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.erlang.internal.wire.PendingSetupChannels;
import io.actorboot.erlang.internal.wire.SetupChannel;
import io.actorboot.net.spi.Pipe;
import io.actorboot.spi.TimeSource;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;

/** Serves as the epmd of this host. It accepts registrations only from this host, and ignores requests to stop. */
final class EpmdServer {

    private static final int MAX_NODES = 1_024;

    private final TimeSource time;
    private final int port;
    private final PendingSetupChannels pendingChannels = new PendingSetupChannels();
    private final Map<String, RegisteredNode> nodes = new LinkedHashMap<>();

    EpmdServer(TimeSource time, int port) {
        this.time = time;
        this.port = port;
    }

    void accept(Pipe pipe) {
        SetupChannel channel = new SetupChannel(pipe, Short.BYTES, time, ignoredProblem -> {});
        pendingChannels.add(channel);
        channel.expect(request -> {
            switch (request.get()) {
                case Epmd.REGISTER_REQUEST -> register(channel, request);
                case Epmd.PORT_REQUEST ->
                    respondAndClose(channel, portOf(SetupChannel.text(request, request.remaining())));
                case Epmd.NAMES_REQUEST -> respondAndClose(channel, names());
                default -> channel.finish();
            }
        });
        channel.start();
    }

    private void register(SetupChannel channel, ByteBuffer request) {
        byte[] description = new byte[request.remaining()];
        request.get(request.position(), description);
        int nodePort = request.getChar();
        request.getShort(); // Skip the node type (hidden or normal) and the protocol.
        boolean hasWideCreation = request.getChar() >= Epmd.VERSION;
        request.getShort();
        String name = SetupChannel.text(request, request.getChar());
        String from = channel.pipe.address();
        boolean isRefused = !(from.startsWith("127.") || from.startsWith("[::1]"))
                || name.isEmpty()
                || name.length() > 255
                || name.chars().anyMatch(Character::isISOControl)
                || nodes.size() >= MAX_NODES
                || nodes.containsKey(name);
        ByteBuffer answer = SetupChannel.newMessage(
                        hasWideCreation ? Epmd.REGISTER_RESPONSE : Epmd.REGISTER_RESPONSE_16_BIT)
                .put((byte) (isRefused ? 1 : 0));
        write(
                channel,
                hasWideCreation
                        ? answer.putInt((int) time.random().nextLong(4, 1L << 32))
                        : answer.putShort((short) time.random().nextInt(1, 4)));
        if (isRefused) {
            channel.finish();
        } else {
            pendingChannels.remove(channel);
            nodes.put(name, new RegisteredNode(nodePort, description, channel));
            channel.keepOpen(closeReason -> nodes.remove(name));
        }
    }

    private ByteBuffer portOf(String name) {
        RegisteredNode entry = nodes.get(name);
        return entry == null
                ? SetupChannel.newMessage(Epmd.PORT_RESPONSE).put((byte) 1)
                : ByteBuffer.allocate(2 + entry.description.length)
                        .put((byte) Epmd.PORT_RESPONSE)
                        .put((byte) 0)
                        .put(entry.description);
    }

    private ByteBuffer names() {
        StringBuilder lines = new StringBuilder();
        nodes.forEach((name, entry) -> lines.append("name ")
                .append(name)
                .append(" at port ")
                .append(entry.port)
                .append('\n'));
        byte[] text = lines.toString().getBytes(UTF_8);
        return ByteBuffer.allocate(Integer.BYTES + text.length).putInt(port).put(text);
    }

    private static void respondAndClose(SetupChannel channel, ByteBuffer answer) {
        write(channel, answer);
        channel.finish();
    }

    /** Writes to the pipe directly, because an epmd response has no length prefix. */
    private static void write(SetupChannel channel, ByteBuffer answer) {
        channel.pipe.write(answer.array(), answer.arrayOffset(), answer.position());
        channel.pipe.flush();
    }

    void close() {
        pendingChannels.close();
        nodes.values().forEach(entry -> entry.channel.finish());
    }

    @SuppressWarnings("ArrayRecordComponent") // it is never compared
    private record RegisteredNode(int port, byte[] description, SetupChannel channel) {}
}
