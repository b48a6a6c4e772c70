package io.usher.value;

import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import java.util.List;

/** One server's value functions in each of its roles, read all at once. It serves one thread. */
public class RoleValues {
    private final List<QueueValue> roles;

    protected RoleValues(List<QueueValue> roles) {
        this.roles = roles;
    }

    /** Writes {@link QueueValue#value} for each role. */
    public void value(QueueState queue, DelayCostAccumulator[] byRole) {
        for (int role = 0; role < byRole.length; role++) {
            roles.get(role).value(queue, byRole[role].clear());
        }
    }

    /** Writes {@link QueueValue#admit} for each role. */
    public void admit(QueueState queue, Job job, int server, DelayCostAccumulator[] byRole) {
        for (int role = 0; role < byRole.length; role++) {
            roles.get(role).admit(queue, job, server, byRole[role].clear());
        }
    }
}
