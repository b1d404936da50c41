package io.actorboot.etcd;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.cluster.Coordinator;
import io.actorboot.etcd.testing.EtcdServer;
import io.actorboot.net.testing.ClusterNodes;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** An etcd for each test, and nodes in this JVM that use it. */
abstract class EtcdTestBase extends ClusterNodes {

    static final String ROOT = "/actorboot/cluster/default/";

    @TempDir
    Path folder;

    EtcdServer server;

    @BeforeEach
    void startEtcd() {
        server = EtcdServer.start(folder);
    }

    @AfterEach
    final void stopEtcd() {
        closeMembers();
        if (server != null) {
            server.close();
        }
        eventually(() -> assertThat(Thread.getAllStackTraces().keySet())
                .map(Thread::getName)
                .noneMatch(name -> name.matches("(vert\\.?x|jetcd|actor-etcd).*")));
    }

    @Override
    protected Coordinator coordinator() {
        return etcd();
    }

    Etcd etcd() {
        return Etcd.at(server.url());
    }
}
