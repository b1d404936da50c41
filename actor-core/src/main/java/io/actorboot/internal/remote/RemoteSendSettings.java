package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.process.LocalProcess;
import io.actorboot.remote.Compression;
import io.actorboot.remote.RemoteSends;
import org.jspecify.annotations.Nullable;

/** How one process sends to other nodes. It is attached to the process when the actor first asks for it. */
public final class RemoteSendSettings implements RemoteSends {

    private final LocalProcess process;

    private volatile @Nullable Compression compression;

    public RemoteSendSettings(LocalProcess process) {
        this.process = process;
    }

    @Override
    public void confirm(boolean confirm) {
        process.checkInCallback().setConfirmsSends(confirm);
    }

    @Override
    public void compress(Compression chosen) {
        process.checkInCallback();
        compression = requireNonNull(chosen, "compression");
    }

    public static @Nullable Compression compressionOf(@Nullable LocalProcess process) {
        if (process == null) {
            return null;
        }
        RemoteSendSettings settings = process.attachment(RemoteSendSettings.class);
        Compression chosen = settings == null ? null : settings.compression;
        return chosen != null ? chosen : process.options.compression().orElse(null);
    }
}
