package io.actorboot.test.internal;

import static java.util.Objects.requireNonNull;

import io.actorboot.net.spi.Pipe;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One end of a link in a test cluster. Written bytes arrive in a later turn, unless the link is cut first. */
final class MemoryPipe implements Pipe {

    final String owner;
    final String remoteNode;

    private final TurnExecutor executor;
    private final List<Consumer<Listener>> beforeStart = new ArrayList<>();
    private @Nullable MemoryPipe other;
    private @Nullable Listener listener;
    private volatile boolean isCut;
    private volatile boolean closed;

    private MemoryPipe(SimulationSequencer sequencer, String owner, String remoteNode) {
        this.executor = new TurnExecutor(sequencer);
        this.owner = owner;
        this.remoteNode = remoteNode;
    }

    /** Creates both ends of a link, and returns the end of the node that dials. */
    static MemoryPipe between(SimulationSequencer sequencer, String from, String to) {
        MemoryPipe near = new MemoryPipe(sequencer, from, to);
        MemoryPipe far = new MemoryPipe(sequencer, to, from);
        near.other = far;
        far.other = near;
        return near;
    }

    MemoryPipe other() {
        return requireNonNull(other);
    }

    boolean isClosed() {
        return closed;
    }

    void cut(String reason) {
        for (MemoryPipe end : List.of(this, other())) {
            end.isCut = true;
            end.notifyListener(reader -> end.end(reader, reason));
        }
    }

    private void notifyListener(Consumer<Listener> event) {
        execute(() -> {
            if (listener == null) {
                beforeStart.add(event);
            } else if (!closed) {
                event.accept(listener);
            }
        });
    }

    private void end(Listener reader, String reason) {
        closed = true;
        reader.closed(reason);
    }

    @Override
    public void execute(Runnable task) {
        executor.execute(task);
    }

    @Override
    public void start(Listener reader) {
        listener = reader;
        beforeStart.forEach(event -> event.accept(reader));
        beforeStart.clear();
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        ByteBuffer copy = ByteBuffer.wrap(Arrays.copyOfRange(bytes, offset, offset + length));
        other().notifyListener(reader -> {
            if (!isCut) {
                reader.received(copy);
            }
        });
    }

    @Override
    public void flush() {}

    @Override
    public boolean isWritable() {
        return true;
    }

    @Override
    public void close() {
        closed = true;
        other().notifyListener(reader -> other().end(reader, CLOSED_BY_PEER));
    }

    @Override
    public byte[] certificate() {
        return new byte[0];
    }

    @Override
    public String address() {
        return "the test cluster's network";
    }
}
