package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.remote.Compression;
import io.actorboot.remote.RemoteSends;
import org.jspecify.annotations.Nullable;

/** A process's view of how it sends to other nodes. */
record RemoteSendSettings(ProcessContext context) implements RemoteSends {

    @Override
    public void confirm(boolean confirm) {
        context.owned().extras().confirmsSends = confirm;
    }

    @Override
    public void compress(Compression compression) {
        context.owned().extras().compression = requireNonNull(compression, "compression");
    }

    static boolean confirms(@Nullable LocalProcess process) {
        LazyProcessState extras = process == null ? null : process.extrasIfAny();
        return extras != null && extras.confirmsSends;
    }

    static @Nullable Compression compressionOf(@Nullable LocalProcess process) {
        LazyProcessState extras = process == null ? null : process.extrasIfAny();
        return extras == null ? null : extras.compression;
    }
}
