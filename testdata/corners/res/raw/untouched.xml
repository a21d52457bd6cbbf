<left   as="it is"> <!-- kept --> </left>
