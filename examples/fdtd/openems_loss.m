% The loss of FR-4 at 10 GHz in openEMS, from Octave. First:
%   modelgen material --dk 4.2 --df 0.02 --at 1GHz -o fr4.json
%   modelgen export fr4.json --to openems --band 1GHz:20GHz --cell-size 0.2mm --name fr4 -o add_fr4.m
pkg load openems csxcad

FDTD = InitFDTD('NrTS', 4000, 'EndCriteria', 1e-300, 'TimeStep', 3.85e-13);
FDTD = SetGaussExcite(FDTD, 10e9, 8e9);
FDTD = SetBoundaryCond(FDTD, {'PEC', 'PEC', 'PMC', 'PMC', 'PEC', 'PEC'});

% The guide is so long that no echo reaches a probe before the run ends.
mesh.x = 0:0.2:0.4;
mesh.y = 0:0.2:0.6;
mesh.z = -150:0.2:200;
CSX = add_fr4(DefineRectGrid(InitCSX(), 1e-3, mesh));
CSX = AddBox(CSX, 'fr4', 0, [0 0 -150], [0.4 0.6 200]);
CSX = AddBox(AddExcitation(CSX, 'source', 0, [1 0 0]), 'source', 0, [0 0 0], [0.4 0.6 0]);
CSX = AddBox(AddProbe(CSX, 'near', 0), 'near', 0, [0 0.2 10], [0.4 0.2 10]);
CSX = AddBox(AddProbe(CSX, 'far', 0), 'far', 0, [0 0.2 90], [0.4 0.2 90]);

WriteOpenEMS('guide.xml', FDTD, CSX);
system('openEMS guide.xml --engine=sse');
voltages = ReadUI({'near', 'far'}, '.', 10e9);
printf('loss %.2f dB/m\n', 20 * log10(abs(voltages.FD{1}.val / voltages.FD{2}.val)) / 0.08);
