/**
 * The events whose runs may write state, and whose state is opened. Others, such as `issue_comment` and `workflow_run`,
 * look like runs of the default branch while they handle a stranger's input.
 */
export const TRUSTED_EVENTS: readonly string[] = ['schedule', 'workflow_dispatch', 'repository_dispatch', 'push'];
