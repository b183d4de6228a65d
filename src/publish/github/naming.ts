/** On every issue and pull request of ours. */
export const LABEL = 'offpeak';
export const DASHBOARD_LABEL = 'offpeak:dashboard';
