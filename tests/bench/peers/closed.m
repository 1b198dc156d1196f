% A closed network in Octave's queueing package: closed.m mva|schweitzer POPULATION FILE.
% The file holds the service times, a row for each chain.
pkg load queueing
words = argv();
S = load(words{3});
N = repmat(str2double(words{2}), 1, rows(S));
V = ones(size(S));
if strcmp(words{1}, "mva")
  [U, R, Q, X] = qncmmva(N, S, V);
else
  [U, R, Q, X] = qncmmvabs(N, S, V, ones(1, columns(S)), zeros(size(N)), 1e-6, 100000);
end
printf("throughput %.12f\n", X(1, 1));
