package io.actorboot.erlang.internal.epmd;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.erlang.internal.wire.Dialogue;
import io.actorboot.erlang.internal.wire.Lobby;
import io.actorboot.net.spi.Pipe;
import io.actorboot.spi.TimeSource;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;

/** Serves as a host's epmd. It registers only nodes of this host, and obeys no request to stop. */
final class EpmdServer {

    private static final int MAX_NODES = 1_024;

    private final TimeSource time;
    private final int port;
    private final Lobby lobby = new Lobby();
    private final Map<String, Entry> nodes = new LinkedHashMap<>();

    EpmdServer(TimeSource time, int port) {
        this.time = time;
        this.port = port;
    }

    void accept(Pipe pipe) {
        Dialogue dialogue = new Dialogue(pipe, Short.BYTES, time, strangersProblem -> {});
        lobby.enter(dialogue);
        dialogue.expect(request -> {
            switch (request.get()) {
                case Epmd.REGISTER -> register(dialogue, request);
                case Epmd.ASK_PORT -> answer(dialogue, portOf(Dialogue.text(request, request.remaining())));
                case Epmd.ASK_NAMES -> answer(dialogue, names());
                default -> dialogue.finish();
            }
        });
        dialogue.start();
    }

    private void register(Dialogue dialogue, ByteBuffer request) {
        byte[] description = new byte[request.remaining()];
        request.get(request.position(), description);
        int nodesPort = request.getChar();
        request.getShort(); // whether it is hidden, and its protocol
        boolean hasWideCreation = request.getChar() >= Epmd.VERSION;
        request.getShort();
        String name = Dialogue.text(request, request.getChar());
        String from = dialogue.pipe.address();
        boolean isTaken = !(from.startsWith("127.") || from.startsWith("[::1]"))
                || name.isEmpty()
                || name.length() > 255
                || name.chars().anyMatch(Character::isISOControl)
                || nodes.size() >= MAX_NODES
                || nodes.containsKey(name);
        ByteBuffer answer = Dialogue.message(hasWideCreation ? Epmd.REGISTERED : Epmd.REGISTERED_NARROW)
                .put((byte) (isTaken ? 1 : 0));
        write(
                dialogue,
                hasWideCreation
                        ? answer.putInt((int) time.random().nextLong(4, 1L << 32))
                        : answer.putShort((short) time.random().nextInt(1, 4)));
        if (isTaken) {
            dialogue.finish();
        } else {
            lobby.leave(dialogue);
            nodes.put(name, new Entry(nodesPort, description, dialogue));
            dialogue.hold(left -> nodes.remove(name));
        }
    }

    private ByteBuffer portOf(String name) {
        Entry entry = nodes.get(name);
        return entry == null
                ? Dialogue.message(Epmd.PORT).put((byte) 1)
                : ByteBuffer.allocate(2 + entry.description.length)
                        .put((byte) Epmd.PORT)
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

    private static void answer(Dialogue dialogue, ByteBuffer answer) {
        write(dialogue, answer);
        dialogue.finish();
    }

    /** An answer has no length before it. */
    private static void write(Dialogue dialogue, ByteBuffer answer) {
        dialogue.pipe.write(answer.array(), answer.arrayOffset(), answer.position());
        dialogue.pipe.flush();
    }

    void close() {
        lobby.close();
        nodes.values().forEach(entry -> entry.dialogue.finish());
    }

    @SuppressWarnings("ArrayRecordComponent") // it is never compared
    private record Entry(int port, byte[] description, Dialogue dialogue) {}
}
