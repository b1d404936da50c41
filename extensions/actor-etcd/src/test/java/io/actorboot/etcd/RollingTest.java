package io.actorboot.etcd;

import io.actorboot.cluster.Coordinator;
import io.actorboot.etcd.testing.EtcdServer;
import io.actorboot.net.testing.RollingSuite;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

class RollingTest extends RollingSuite {

    private EtcdServer server;

    @BeforeEach
    void startEtcd(@TempDir Path folder) {
        server = EtcdServer.start(folder);
    }

    @AfterEach
    void stopEtcd() {
        closeMembers();
        server.close();
    }

    @Override
    protected Coordinator coordinator() {
        return Etcd.at(server.url());
    }
}
