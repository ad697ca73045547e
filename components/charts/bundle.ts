// One module for every chart, so that recharts is downloaded once. Pages import them from `./lazy`.
export { ColumnChart } from './column-chart';
export { IntervalChart } from './interval-chart';
export { LineChart } from './line-chart';
export { ShareChart } from './share-chart';
